// In single precision the compiler still folds constants in double.
// diff: --ticks 1 --precision single
// verdict: rounding
process = (1.0000001 - 1) * 1e7, sin(1000.1);
