// The ondemand branch takes the counter modulo the factor even when that is 0.
// eval: --ticks 3 --input 0,1,1
// out0: 0 1 1
// diff: --ticks 3 --input 0,1,1
// verdict: agree
process(n) = int(n), 1 : downsampling(_);
