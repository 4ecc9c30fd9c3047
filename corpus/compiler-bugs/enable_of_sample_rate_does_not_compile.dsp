// A constant under `enable` is used outside the function that declares it.
// eval: --ticks 1
// out0: 44100
// diff: --ticks 1
// verdict: compiler-crash
// versions: 2.54.9
g = fconstant(int fSamplingFreq, <math.h>);
process = enable(g, g > 0);
