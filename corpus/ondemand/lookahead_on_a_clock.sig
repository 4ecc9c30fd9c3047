// The next demand may never come.
// check: --vectorize lookahead
// error: causality
input x; input h : int[0, 1];
output hold(serialize(vectorize(sample(x, h), 2)), h);
