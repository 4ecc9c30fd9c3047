// The compiler drops the two constants, and so is nearer the true value than the text as written.
// diff: --ticks 4 --input 0.1,0.2,0.3
// verdict: rounding
process = _ + 1e10 - 1e10;
