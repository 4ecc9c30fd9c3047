// The previous run of a clock of 0 and 1 is at an earlier tick.
// eval: --ticks 4 --input 1,0,1,1
// out0: 1 1 2 3
input h : int[0, 1];
y = hold(sample(y, h)@1 + 1, h);
output y;
