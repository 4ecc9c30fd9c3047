// A clock inside a clock. The inner one is made on the outer one's time, so it lets every other
// demand through, however far apart they come.
// eval: --input 1,0,0,1,1,0,1,1 --input ramp --ticks 8
// out0: 0 0 0 0 4 4 4 11
count = +(1) ~ _;
total = + ~ _;
process = ondemand(count % 2, _ : ondemand(total));
