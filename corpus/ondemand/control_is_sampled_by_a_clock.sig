// A control follows the outside time, and --set counts ticks of the fastest output.
// eval: --ticks 6 --input 1,0,0,1,0,1 --set step=10@2
// out0: 1 1 1 11 11 21
control step = 1 in [0, 10];
input h : int[0, 1];
total = total' + step;
output hold(total, h);
