// A sign belongs to the number after it, and `-x` is `0 - x`, which binds tighter than `^`.
// eval: --ticks 1
// out0: 1
// out1: 0.5
// out2: 1000
// out3: 0.01
// out4: 1.5
// out5: 10
// out6: -1
// out7: 2.5
// out8: 1
// out9: 3
// out10: -3
// out11: 9
// diff: --ticks 1
// verdict: agree
x = 3;
process = 1., .5, 1e3, 1.e-2, 1.5f, 010, - 1, +2.5, 2 -1, 2 - -1, -x, -x ^ 2;
