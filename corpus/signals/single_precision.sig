// Literals, inputs and each operation are rounded; ints are not.
// eval: --ticks 1 --input 0.1 --precision single
// out0: 0.10000000149011612
// out1: 16777216
// out2: 16777217
// eval: --ticks 1 --input 0.1 --precision 200 --engine direct
// out3: 1
// eval: --ticks 1 --input 0.1
// out3: 0
output I0, 16777216.0 + 1, 16777216 + 1, (1e16 + 1) - 1e16;
