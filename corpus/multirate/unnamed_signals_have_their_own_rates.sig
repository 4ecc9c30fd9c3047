// Written twice, the same delayed constant is two signals.
// eval: --ticks 4 --input zero
// out0: 0 1
// out1: 0 1 1 1
output I0 + 1', up(I0, 2) + 1';
