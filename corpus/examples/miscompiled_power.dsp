// Faust 2.54.9 folds the constant 2 ^ -1 to 0.5, but computes 0 when the exponent is a signal.
// eval: --input=-1,-2 --ticks 2
// out0: 0.5 0.25
// diff: --input=-1,-2 --ticks 2
// verdict: mismatch
process(x) = 2 ^ int(x);
