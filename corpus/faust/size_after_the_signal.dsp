// `vectorize` also takes its size second, as the 2009 paper writes it.
// eval: --ticks 2 --input 1,2,3
// out0: [0 1] [2 3]
process = _, 2 : vectorize;
