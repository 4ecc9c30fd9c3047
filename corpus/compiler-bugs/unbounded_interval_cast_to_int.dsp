// Cast to int, an unbounded interval collapses to one negative number.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 agrees
// eval: --ticks 4 --input cycle:1,0.5,0.25
// out0: 0 0 0 0
// diff: --ticks 4 --input cycle:1,0.5,0.25
// verdict: mismatch
// versions: 2.54.9
process(x) = x @ max(16, min(63, 31 + int(fmod(1.0, a))))
with { a = int(hslider("a", 65536, -2, 536870913, 1)); };
