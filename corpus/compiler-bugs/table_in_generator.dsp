// A table that another table's generator reads is never filled.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 crashes
// eval: --ticks 4
// out0: 1 1 1 1
// diff: --ticks 4
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process = rdtable(1, rdtable(1, 1.0, 1), 1);
