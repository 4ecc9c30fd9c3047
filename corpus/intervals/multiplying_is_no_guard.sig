// Infinity times 0 is NaN.
// check:
// hazard: division-by-zero
input x : float[-1, 1];
output (x != 0) * (1 / x);
