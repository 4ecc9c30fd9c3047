// In 2.83.3 the interval of a shift into the sign bit is positive.
// eval: --ticks 4 --input cycle:1,0.5,0.25
// out0: 0 0 0 0
// diff: --ticks 4 --input cycle:1,0.5,0.25
// verdict: agree
// versions: 2.54.9
a = int(hslider("a", 1, 1, 1, 1));
process(x) = x @ max(16, min(63, -524256 - (a << 31) * 0.000244140625));
