// With -mapp, floor goes through an int, which overflows.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 crashes
// eval: --ticks 4
// out0: -1000000000000 -1000000000000 -1000000000000 -1000000000000
// diff: --ticks 4 --faust-flags=-mapp
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process = floor(a)
with { a = hslider("a", -1000000000000.0, -1000000000000.0, -1000000000000.0, 1); };
