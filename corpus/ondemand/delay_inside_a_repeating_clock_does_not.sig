// The previous run may be in the same tick.
// check:
// error: causality
input h : int[0, 2];
y = hold(sample(y, h)@1 + 1, h);
output y;
