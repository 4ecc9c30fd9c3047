// A statement with variants counts only in those precisions.
// eval: --ticks 1
// out0: 64
// out1: 1
// eval: --ticks 1 --precision single
// out0: 32
// out1: 1
// diff: --ticks 1
// verdict: agree
singleprecision bits = 32;
doubleprecision bits = 64;
quadprecision fixedpointprecision bits = 0;
singleprecision doubleprecision usual = 1;
quadprecision import("no-such-file.lib");
process = bits, usual;
