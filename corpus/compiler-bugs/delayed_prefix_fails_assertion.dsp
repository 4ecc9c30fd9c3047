// Delaying a prefix fails an assertion.
// source: mrsem fuzz; Faust 2.54.9 crashes, 2.88 crashes
// eval: --ticks 4
// out0: 0 -1 -1 -1
// diff: --ticks 4
// verdict: compiler-crash
// versions: 2.54.9, 2.79.3, 2.83.3
process = prefix(-1.0, -1.0)';
