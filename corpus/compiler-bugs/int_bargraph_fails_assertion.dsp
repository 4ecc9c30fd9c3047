// A bargraph of a signal that simplifies to an int fails an assertion.
// source: mrsem fuzz; Faust 2.54.9 crashes, 2.88 crashes
// eval: --ticks 2 --input 1
// out0: 32 32
// diff: --ticks 2 --input 1
// verdict: compiler-crash
// versions: 2.54.9, 2.79.3, 2.83.3
process(x) = 32 + ((x - x) : hbargraph("m", 0, 3));
