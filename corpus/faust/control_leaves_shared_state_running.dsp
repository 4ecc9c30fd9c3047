// State that something else reads too keeps running under `control`, which then holds nothing.
// eval: --ticks 6 --input 1,0,0,1,0,1
// out0: 1 2 3 4 5 6
// out1: 1 2 3 4 5 6
count = +(1) ~ _;
process(g) = control(count, g), count;
