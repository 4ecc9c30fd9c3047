// Inside a clock, vectors gather demands, however far apart.
// eval: --ticks 8 --input ramp --input 0,1,0,1,1,0,0,1
// out0: 0 0 0 1 3 3 3 4
input x; input h : int[0, 1];
output hold(serialize(vectorize(sample(x, h), 2)), h);
