// The fractional part of a tiny negative number rounds to 1; that of a positive one stays below.
// check: --verify
// type out0: float[0,1]
// type out1: int[0,999]
// within out2: -1 1
// type out3: float[-0.5,0.5]
// check: --verify --precision single
// type out1: int[0,999]
// eval: --ticks 1 --input -1e-30 --input 0
// out0: 1
input x : float[-1000, 1000];
input y : float[0, 1000];
output x - floor(x), int(1000 * (y - floor(y))), x - int(x), x - rint(x);
