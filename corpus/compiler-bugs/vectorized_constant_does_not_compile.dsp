// The multirate prototype fills a constant's vector in `init`, with the index of `compute`.
// eval: --precision single --ticks 4
// out0: 0 0 5 5
// diff: --precision single --ticks 4
// verdict: agree
process = 5 : up(3) : vectorize(3) : serialize;
