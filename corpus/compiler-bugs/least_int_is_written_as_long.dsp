// In C, -2147483648 is a long, so a sum with it does not wrap.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 agrees
// eval: --ticks 4 --input cycle:-1
// out0: 2147483647 2147483647 2147483647 2147483647
// diff: --ticks 4 --input cycle:-1
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process(x) = int(x) + (-2147483648);
