// The ondemand branch fails an assertion on a `prefix` of a float and an int.
// eval: --ticks 2
// out0: 1 -1
// diff: --ticks 2
// verdict: agree
process = prefix(1.0, -1);
