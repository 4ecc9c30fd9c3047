// A constant minus infinity is written as INFINITY.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 agrees
// eval: --ticks 4
// out0: -inf -inf -inf -inf
// diff: --ticks 4
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process = 1e+300 * (-2147483648.0);
