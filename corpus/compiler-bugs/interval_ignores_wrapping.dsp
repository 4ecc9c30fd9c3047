// Intervals ignore int wrap-around, here that of abs.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 agrees
// eval: --ticks 4 --input cycle:1,0.5,0.25
// out0: 0 0 0 0
// diff: --ticks 4 --input cycle:1,0.5,0.25
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process(x) = x @ max(16, min(63, (-524256) - (abs(a) * 0.000244140625)))
with { a = int(hslider("a", -2147483648, -2147483648, -1, 1)); };
