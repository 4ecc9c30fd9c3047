// Two aligned vectors of 4 look 3 samples ahead in all, so a delay of 4 is enough.
// eval: --ticks 6 --vectorize lookahead
// out0: 1 1 1 1 2 2
x = serialize(vectorize(serialize(vectorize(x@4, 4)), 4)) + 1;
output x;
