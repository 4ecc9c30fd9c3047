// Plays each block of four samples backwards. A vector leaves as soon as it has its last sample, so
// the first is padded with zeros; under look-ahead it waits for the future instead.
// eval: --input 1,2,3,4,5,6,7,8,9 --ticks 8
// out0: 1 0 0 0 5 4 3 2
// eval: --input 1,2,3,4,5,6,7,8,9 --ticks 8 --vectorize lookahead
// out0: 4 3 2 1 8 7 6 5
input x;
block = vectorize(x, 4);
output serialize([block[3], block[2], block[1], block[0]]);
