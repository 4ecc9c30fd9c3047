// check:
// hazard: shift-range
input n : int[0, 32];
output 1 << n;
