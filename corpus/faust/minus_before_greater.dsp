// Outside the targets of a modulation, `->` is two signs. Later compilers than 2.54.9 refuse this.
// eval: --ticks 1
// out0: 1
// out1: 0
// out2: 1
process = (3, 1 :->0), (1, 3 :->0), ["x": +(1) -> hslider("x", 1, 0, 1, 1), 1 :->0];
