// The compiler reduces a constant angle by a rounded 2 pi before it folds the function.
// diff: --ticks 1
// verdict: rounding
process = sin(136.0), cos(262141.0), tan(1000.0);
