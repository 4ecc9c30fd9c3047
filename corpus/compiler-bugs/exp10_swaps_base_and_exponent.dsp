// With -exp10, x ^ 10 becomes 10 ^ x.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 differs
// eval: --ticks 4 --input cycle:1
// out0: 1 1 1 1
// diff: --ticks 4 --input cycle:1 --faust-flags=-exp10
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process(x) = x ^ 10;
