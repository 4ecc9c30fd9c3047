// A program may define the names of the extensions, and commas then separate arguments.
// eval: --ticks 1
// out0: 7
// out1: 6
// out2: -1
// diff: --ticks 1
// verdict: agree
// versions: 2.54.9
up = 7;
round(x) = 2 * x;
upsampling(a, b) = a - b;
process = up, round(3), upsampling(1 : _, 2 : _);
