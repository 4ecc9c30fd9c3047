// A `library` inside an abstraction is taken for a box.
// eval: --ticks 2
// out0: 1 1
// diff: --ticks 2
// verdict: compiler-rejects
// versions: 2.54.9, 2.79.3, 2.83.3
process = 1 : library("basics.lib").latch((\(r).(1 : library("analyzers.lib").amp_follower(0.001)) ~ _) > 0);
