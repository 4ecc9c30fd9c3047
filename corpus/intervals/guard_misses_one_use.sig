// The quotient is guarded where it is chosen, but a delay keeps it for later.
// check:
// hazard: division-by-zero
// eval: --input 0,1 --ticks 2
// warns: division-by-zero
input x;
q = 1 / x;
output select2(x == 0, q + q', 0);
