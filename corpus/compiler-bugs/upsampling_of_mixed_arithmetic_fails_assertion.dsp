// The ondemand branch fails an assertion on an int and a float that are up-sampled together.
// eval: --ticks 2 --input 1,2
// out0: 2 4
// diff: --ticks 2 --input 1,2
// verdict: agree
process(x) = 2, x * 2 : upsampling(_);
