// An rwtable that starts with ints but is written floats fails an assertion in max.
// source: mrsem fuzz; Faust 2.54.9 crashes, 2.88 crashes
// eval: --ticks 4
// out0: 1 1 1 1
// diff: --ticks 4
// verdict: compiler-crash
// versions: 2.54.9, 2.79.3, 2.83.3
process = max(rwtable(6, rwtable(6, 1, -2, 29.0, 1), 29.0, 29.0, 1), 1);
