// An int to a negative int signal is cut to an int.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 differs
// eval: --ticks 4 --input cycle:-1
// out0: 0.5 0.5 0.5 0.5
// diff: --ticks 4 --input cycle:-1
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process(x) = 2 ^ int(x);
