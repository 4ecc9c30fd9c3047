// eval: --ticks 1
// out0: 1
// out1: 1
// out2: 3
// out3: -3
// out4: 2
output min(nan, 1), max(1, nan), round(2.5), round(-2.5), rint(2.5);
