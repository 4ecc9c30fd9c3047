// A signal that two gates share runs while either is open, and both give it as last computed.
// eval: --ticks 5 --input 1,0,0,0,1 --input 0,0,1,0,1
// out0: 1 1 2 2 3
// out1: 1 1 2 2 3
// diff: --ticks 5 --input 1,0,0,0,1 --input 0,0,1,0,1
// verdict: agree
count = +(1) ~ _;
process(g, h) = control(count, g), control(count, h);
