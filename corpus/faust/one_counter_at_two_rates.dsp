// Each use of a definition is its own signal, so it takes the rate of that use.
// eval: --ticks 6 --input cycle:100
// out0: 101 102 103 104 105 106
// out1: 101 102 103
// out2: 0 5 5 5 5 5
// out3: 0 5 5
count = +(1) ~ _;
late = 5';
process(x) = up(x, 2) + count, x + count, up(0 * x, 2) + late, 0 * x + late;
