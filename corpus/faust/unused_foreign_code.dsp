// Foreign code that no output needs is not an error.
// eval: --ticks 1
// out0: 1
// out1: 2
other = ffunction(float other(float), "other.h", "");
process = (1, other(3) : _, !), select2(0, 2, other(3));
