// 49 / 49 is exact, but the compiler multiplies by a rounded 1/49, and the floor shows it.
// eval: --ticks 3 --input 48,49,50
// out0: 0 1 1
// diff: --ticks 3 --input 48,49,50
// verdict: rounding
process = floor(_ / 49);
