// eval: --ticks 1 --input 0
// out0: 0
// out1: 2147483647
// out2: 0
// out3: 2
// out4: 7
// out5: 20
// warns: division-by-zero
// warns: cast-overflow
// warns: shift-range
// warns: delay-range
// warns: index-range
input z : int;
output 5 % z, int(1e10 + z), int(nan + z), 1 << (33 + z), 7@(z - 1), [10, 20][z + 5];
