// eval: --ticks 5 --input 1,1,2,3,1
// out0: 1 2 2 2 3
input d : int[1, 3];
x = x@d + 1;
output x;
