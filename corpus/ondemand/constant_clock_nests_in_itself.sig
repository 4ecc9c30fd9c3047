// A constant fits any clock, its own included.
// eval: --ticks 3
// out0: 4 8 12
count = count' + 1;
output hold(hold(count, 2), 2);
