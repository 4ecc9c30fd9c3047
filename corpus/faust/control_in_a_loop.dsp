// A gate may be a part of a loop.
// eval: --ticks 6 --input 1,0,0,1,0,1
// out0: 1 1 1 2 2 3
process(g) = control(_ + 1, g) ~ _;
