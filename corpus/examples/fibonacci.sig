// A recursive signal may be a vector. Integers wrap at 32 bits, which the 47th number shows.
// eval: --ticks 6
// out0: 1 1 2 3 5 8
// eval: --from 45 --ticks 2
// out0: 1836311903 -1323752223
pair = prefix([1, 0], [pair[0] + pair[1], pair[0]]);
output pair[0];
