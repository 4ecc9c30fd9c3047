// Under one gate, a private sum pauses while the shared counter that it adds up runs on.
// eval: --ticks 6 --input 1,0,0,1,0,1
// out0: 1 1 1 5 5 11
// out1: 2 2 2 10 10 22
// out2: 1 2 3 4 5 6
count = +(1) ~ _;
total = count : + ~ _;
process(g) = control(total, g), control(2 * total, g), count;
