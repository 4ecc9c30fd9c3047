// A constant % is folded on ints, so a divisor below 1 counts as 0.
// source: mrsem fuzz; Faust 2.54.9 rejects it, 2.88 agrees
// eval: --ticks 1
// out0: 0
// diff: --ticks 1
// verdict: compiler-rejects
// versions: 2.54.9, 2.79.3
process = 0.5 % 0.5;
