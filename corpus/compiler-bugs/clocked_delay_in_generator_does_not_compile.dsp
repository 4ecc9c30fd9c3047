// The ondemand branch leaves the ring out of the generator's struct.
// eval: --ticks 2
// out0: 0 0
// diff: --ticks 2
// verdict: compiler-crash
g = +(1) ~ _;
process = rdtable(3, (g > 0, g : ondemand(@(7))), 1);
