// A delayed `enable` has no vector name.
// eval: --ticks 3 --input 1,1
// out0: 0 4 4
// diff: --ticks 3 --input 1,1
// verdict: compiler-crash
// versions: 2.54.9, 2.79.3, 2.83.3
process(x) = enable(4, int(x) > 0)';
