// A ring that `control` pauses is still advanced at every tick.
// eval: --ticks 24 --input 1,0,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1 --input 1
// out0: 1 1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 1 0
// diff: --ticks 24 --input 1,0,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1 --input 1
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process(g, x) = control(x : + ~ @(20), g > 0);
