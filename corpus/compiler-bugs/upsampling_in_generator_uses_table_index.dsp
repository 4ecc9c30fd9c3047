// In a generator, the ondemand branch compares the table's index, not the run's, with the last run.
// eval: --ticks 2
// out0: 1 1
// diff: --ticks 2
// verdict: agree
process = rdtable(1, (2, 1.0 : upsampling(_)), 0);
