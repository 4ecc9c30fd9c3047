// Until it is moved, a control has its initial value.
// check:
// hazard: division-by-zero
// eval: --ticks 1
// warns: division-by-zero
control size = 0 in [1, 10];
output 1 / size;
