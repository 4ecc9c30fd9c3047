// As in Faust, where -2 is one number.
// eval: --ticks 1 --input 2
// out0: 4
// out1: 4
// out2: -4
output -2 ^ 2, -I0 ^ 2, -(I0 ^ 2);
