// A table's generator reads a sample rate that is never set.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 differs
// eval: --ticks 4
// out0: 44100 44100 44100 44100
// diff: --ticks 4
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process = rdtable(1, fconstant(int fSamplingFreq, <math.h>), 1);
