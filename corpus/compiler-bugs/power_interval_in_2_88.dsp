// In 2.88 the interval of a power misses its greatest value; replay it with --against faustwasm.
// source: mrsem fuzz; Faust 2.54.9 agrees, 2.88 differs
// eval: --ticks 4 --input cycle:1,0.5,0.25
// out0: 0 0 0 0
// diff: --ticks 4 --input cycle:1,0.5,0.25
// verdict: agree
// versions: 2.54.9
process(x) = x @ max(16, min(63, (-32) + (4.0 ^ a)))
with { a = hslider("a", 3, 0, 3, 1); };
