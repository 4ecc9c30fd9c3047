// check: --vectorize lookahead
// error: causality
// eval: --ticks 7
// out0: 1 1 1 1 1 1 2
x = serialize(vectorize(x@3, 4)) + 1;
output x;
