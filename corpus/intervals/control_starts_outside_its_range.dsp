// Until it is moved, a slider has its initial value.
// check:
// hazard: division-by-zero
// eval: --ticks 1
// warns: division-by-zero
process = 1 / hslider("size", 0, 1, 10, 1);
