// An rwtable that starts with ints cuts the floats written to it.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 differs
// eval: --ticks 4
// out0: 0.5 0.5 0.5 0.5
// diff: --ticks 4
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process = rwtable(1, 1, 1, 0.5, 1);
