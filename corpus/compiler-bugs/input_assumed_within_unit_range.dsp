// An input is assumed to stay within -1..1, so the delay line is too short.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 differs
// eval: --ticks 4 --input cycle:31 --input cycle:1,0.5,0.25
// out0: 0 0 0 0
// diff: --ticks 4 --input cycle:31 --input cycle:1,0.5,0.25
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process(x, y) = y @ max(16, min(63, 1 + x));
