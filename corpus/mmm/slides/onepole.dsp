// onepole.mmm, in Faust.
// eval: --ticks 4
// out0: 0.25 0.1875 0.140625 0.10546875
onepole(pole, x) = step ~ _ with { step(last) = (1 - pole) * x + pole * last; };
process = onepole(0.75);
