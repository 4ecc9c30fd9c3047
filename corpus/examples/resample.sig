// Changing the rate by 3/2. `up` repeats samples and `down` drops them, so their order matters.
// Time is exact: the outputs tick at 0, 2/3, 4/3...
// eval: --input ramp --until 4
// time: 0 2/3 4/3 2 8/3 10/3
// out0: 0 0 1 2 2 3
// out1: 0 0 0 2 2 2
input x rate 1;
output down(up(x, 3), 2), up(down(x, 2), 3);
