// d is 1920.0000000000005, and Faust folds it to 1920. Both comparisons turn at once, and the
// difference that this makes stays within rounding for some ticks more.
// diff: --ticks 2100 --input step
// verdict: rounding
n = +(1) ~ _;
d = hslider("d", 0.1, 0, 1, 0.01) * 0.1 * 192000.0;
level = +(1e-7) ~ *(0.9999 * (n < d) + (n >= d));
process(x) = x * 0.1 + (level * 1e-9 : + ~ _);
