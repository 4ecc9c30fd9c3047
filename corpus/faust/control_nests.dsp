// State under two gates advances when both are open, and so does a clocked box.
// eval: --ticks 6 --input 1,0,1,1,0,1 --input 1,1,0,1,1,1
// out0: 1 1 1 2 2 3
// out1: 10 10 10 20 20 30
process(g, h) = control(control(+(1) ~ _, h), g), control(h : ondemand(+(10) ~ _), g);
