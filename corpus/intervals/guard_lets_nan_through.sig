// A NaN fails every comparison, so "not too large" does not make it fit an int.
// check:
// hazard: cast-overflow
// eval: --input 1e308 --ticks 1
// warns: cast-overflow
input x;
y = sin(x * 10);
output select2(abs(y) > 1, int(y), 0);
