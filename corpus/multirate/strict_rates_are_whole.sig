// A literal is at rate 1, so it cannot be halved; the delay of ' is no literal.
// check: --rates strict
// error: rate
// check:
// rate out1: 2
output down(5, 2), up(I0, 2)';
