// Once a clock delays a constant, the ondemand branch advances its other rings at every outer tick.
// The clock runs at tick 0, so the constant itself comes out right.
// eval: --ticks 6 --input 1,0,1,0,1,1 --input ramp
// out0: 0 0 0 0 0 3
// diff: --ticks 6 --input 1,0,1,0,1,1 --input ramp
// verdict: agree
process(h, x) = h > 0, x : ondemand(+(1') : @(2));
