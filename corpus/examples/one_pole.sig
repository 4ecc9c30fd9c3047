// A low-pass filter with one pole. y' is y one sample ago, and 0 at first.
// The checker proves that the output never leaves the range of the input.
// eval: --input step --ticks 4
// out0: 0.5 0.75 0.875 0.9375
// check:
// total
// within out0: -1.001 1.001
input x : float[-1, 1];
y = 0.5 * x + 0.5 * y';
output y;
