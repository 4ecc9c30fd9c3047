// The ondemand branch advances a ring inside a clock at every outer tick.
// eval: --ticks 6 --input 1,0,1,0,1,1 --input ramp
// out0: 0 0 0 0 0 2
// diff: --ticks 6 --input 1,0,1,0,1,1 --input ramp
// verdict: agree
process(h, x) = h > 0, x : ondemand(@(2));
