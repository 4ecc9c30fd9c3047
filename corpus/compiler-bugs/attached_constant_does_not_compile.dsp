// A constant under attach, in a recursion, is declared in one function and used in another.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 agrees
// eval: --ticks 4
// out0: 5 5 5 5
// diff: --ticks 4
// verdict: compiler-crash
// versions: 2.54.9
process = (\(r).(a + attach(1, r)) ~ _)
with { a = int(hslider("a", 4, 2, 4, 1)); };
