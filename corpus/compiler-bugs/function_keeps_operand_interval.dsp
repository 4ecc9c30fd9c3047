// exp keeps the interval of its operand, so the delay line is too short.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 agrees
// eval: --ticks 4 --input cycle:1 --input cycle:1,0.5,0.25
// out0: 0 0 0 0
// diff: --ticks 4 --input cycle:1 --input cycle:1,0.5,0.25
// verdict: mismatch
// versions: 2.54.9
process(x, y) = y @ max(16, min(63, 29.3125 + exp(int(x))));
