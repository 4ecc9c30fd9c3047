// A change of rate stays outside a gate; the state after it pauses.
// eval: --ticks 6 --input 1,2,3 --input 1,0,0,1,0,1
// out0: 1 1 1 3 3 6
process(x, g) = control(up(x, 2) : + ~ _, g);
