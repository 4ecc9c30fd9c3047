// An rwtable and then an rdtable with the same generator give C that does not compile.
// source: mrsem fuzz; Faust 2.54.9 crashes, 2.88 agrees
// eval: --ticks 2 --input 1
// out0: 1 1
// out1: 1 1
// diff: --ticks 2 --input 1
// verdict: compiler-crash
// versions: 2.54.9, 2.79.3, 2.83.3
process(x) = rwtable(7, 1, 1, int(x), int(x)), rdtable(2, 1, int(x));
