// The ondemand branch leaves the ring out of the generator's struct.
// eval: --ticks 2
// out0: 0 0
// diff: --ticks 2
// verdict: compiler-crash
// versions: 2.54.9, 2.79.3, 2.83.3
g = +(1) ~ _;
process = rdtable(3, (g > 0, g : ondemand(@(7))), 1);
