// With -mapp, remainder rounds its quotient by adding 0.5 and cutting.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 differs
// eval: --ticks 4 --input cycle:0.5
// out0: 0.5 0.5 0.5 0.5
// diff: --ticks 4 --input cycle:0.5 --faust-flags=-mapp
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process(x) = remainder(x, 1);
