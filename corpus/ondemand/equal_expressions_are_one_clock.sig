// Also when nothing but its use gives the expression a rate.
// eval: --ticks 5 --input 3,-1,4,-1,5
// out0: 3 3 7 7 12
// out1: 3 3 3 -1 -1
total = total' + sample(I0, I0 > 0);
output hold(total, I0 > 0), hold(sample(I0, every(3)), every(3));
