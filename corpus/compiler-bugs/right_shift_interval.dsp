// The interval of >> is wrong for negative values.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 agrees
// eval: --ticks 4 --input cycle:1,0.5,0.25
// out0: 0 0 0 0
// diff: --ticks 4 --input cycle:1,0.5,0.25
// verdict: mismatch
// versions: 2.54.9
process(x) = x @ max(16, min(63, 30 - (a >> b)))
with { a = hslider("a", -4, -4, 0, 1); b = int(hslider("b", 1, 1, 2, 1)); };
