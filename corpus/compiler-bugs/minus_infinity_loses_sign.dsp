// A constant minus infinity is written as INFINITY.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 agrees
// eval: --ticks 4
// out0: -inf -inf -inf -inf
// diff: --ticks 4
// verdict: mismatch
process = 1e+300 * (-2147483648.0);
