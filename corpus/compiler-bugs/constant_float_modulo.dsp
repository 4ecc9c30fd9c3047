// A constant % of floats is folded on ints.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 agrees
// eval: --ticks 4
// out0: 0.5 0.5 0.5 0.5
// diff: --ticks 4
// verdict: mismatch
// versions: 2.54.9, 2.79.3
process = 0.5 % 1;
