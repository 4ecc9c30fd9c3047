// Counts are cut to ints. No rounds of `par` are nothing, and of `seq` plain wires.
// eval: --ticks 1
// out0: 0
// out1: 1
// out2: 6
// out3: 24
// out4: 1012
// out5: 7
// out6: 8
// diff: --ticks 1
// verdict: agree
process = par(i, 2.7, i), sum(i, 4, i), prod(i, 4, i + 1), (1 : seq(i, 3, *(10) : +(i))),
          par(i, 0, 1), (7, 8 : seq(i, 0, (sin, cos)));
