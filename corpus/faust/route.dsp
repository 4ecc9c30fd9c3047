// A route adds collisions, leaves other outputs 0, and ignores pairs out of range.
// eval: --ticks 1
// out0: 20
// out1: 0
// out2: 40
// out3: 30
// out4: 20
// out5: 10
// diff: --ticks 1
// verdict: agree
process = (10, 20, 30 : route(3, 3, 2, 1, (1, 3), (3, 3), 0, 1, 4, 2, 1, 9)),
          (10, 20, 30 : route(3, 3, par(i, 3, (i + 1, 3 - i))));
