// The multirate prototype joins only vectors whose elements have one interval.
// eval: --precision single --ticks 4
// out0: 4 7 4 7
// diff: --precision single --ticks 4
// verdict: agree
process = vectorize(1, 4), vectorize(1, 7) : # : serialize;
