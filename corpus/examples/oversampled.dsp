// Multirate Faust: one definition used at two rates is two signals, each counting its own samples.
// eval: --input 100,200,300 --ticks 6
// out0: 101 102 203 204 305 306
// out1: 101 202 303
count = +(1) ~ _;
process(x) = up(x, 2) + count, x + count;
