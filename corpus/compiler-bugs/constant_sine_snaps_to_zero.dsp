// The sine of a constant that is within some millionths of 0 or pi is folded to 0.
// source: after a finding of mrsem fuzz; Faust 2.54.9 differs, 2.88 differs
// eval: --ticks 1
// out0: 0.000002653589793
// diff: --ticks 1
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process = sin(3.14159);
