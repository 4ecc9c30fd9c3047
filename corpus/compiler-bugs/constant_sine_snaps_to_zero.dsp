// The sine of a constant that is within some millionths of 0 or pi is folded to 0.
// source: a probe; Faust 2.54.9 and 2.88 differ
// eval: --ticks 1
// out0: 0.000002653589793
// diff: --ticks 1
// verdict: mismatch
process = sin(3.14159);
