// A negative base is safe with a whole exponent, and a zero base with one that is not negative.
// check: --verify
// total
// type out0: float[0,4]
// type out2: int[1,1024]
input x : float[-2, 2];
input n : int[0, 10];
output x ^ 2, x ^ n, int(2 ^ n), abs(x) ^ 0.3, sqrt(1 - sin(x) ^ 2), asin(x / (1 + abs(x)));
