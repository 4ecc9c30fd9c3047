// A constant expression takes the rate and clock of each use, named or not; so does a control.
// eval: --ticks 4 --input 1,2 --input 1,0
// out0: 7 8
// out1: 7 7 8 8
// out2: 6 6
control gain = 2 in [0, 4];
k = 3 * gain;
input x; input h : int[0, 1];
output x + k, up(x, 2) + k, hold(k, h);
