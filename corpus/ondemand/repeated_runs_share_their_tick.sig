// An output on a clock has its samples at the demands; the runs of one tick divide it evenly.
// eval: --ticks 4 --input ramp --input 1,0,2,0
// time: 0 1 2 5/2 3
// out0: 0 2 2
input x; input h : int[0, 2];
output sample(x, h);
