// The interval of a large float modulo 1 lies far above zero.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 agrees
// eval: --ticks 4 --input cycle:1,0.5,0.25
// out0: 0 0 0 0
// diff: --ticks 4 --input cycle:1,0.5,0.25
// verdict: mismatch
// versions: 2.54.9
process(x) = x @ max(16, min(63, 32 - (2147483648.0 % a)))
with { a = int(hslider("a", 1, 1, 1, 1)); };
