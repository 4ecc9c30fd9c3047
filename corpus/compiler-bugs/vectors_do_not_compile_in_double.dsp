// Under -double, the multirate prototype uses a vector type that it never declares.
// eval: --ticks 4 --input ramp
// out0: 0 0 1 2
// diff: --ticks 4 --input ramp
// verdict: agree
process = vectorize(2) : serialize;
