// 37 / 37 is exact, but the compiler takes the factor a out, and 2 / 37 is not.
// eval: --ticks 1 --input 37
// out0: 39
// diff: --ticks 1 --input 37
// verdict: rounding
process(x) = int(a / x + a / x + a) with { a = hslider("a", 37, 1, 80, 1); };
