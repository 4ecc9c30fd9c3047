// The functions of math.h, the sample rate and the block size are built in.
// eval: --ticks 1
// out0: 5
// out1: 12
// out2: 2
// out3: 3
// out4: 44100
// out5: 64
hypot = ffunction(float hypotf|hypot|hypotl(float, float), <math.h>, "");
scalbn = ffunction(float scalbnf|scalbn|scalbnl(float, int), <math.h>, "");
magnitude = ffunction(int abs(int), <stdlib.h>, "");
exponent = ffunction(int ilogbf|ilogb|ilogbl(float), "math.h", "");
process = hypot(3, 4), scalbn(3, 2.9), magnitude(-2.5), exponent(9),
          fconstant(int fSamplingFreq, <math.h>), fvariable(int count, <math.h>);
