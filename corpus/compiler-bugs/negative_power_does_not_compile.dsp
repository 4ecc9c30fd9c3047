// An exponent that simplifies to a negative int becomes part of a C function's name.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 gives 0
// eval: --ticks 4 --input cycle:0
// out0: -0.00032 -0.00032 -0.00032 -0.00032
// diff: --ticks 4 --input cycle:0
// verdict: compiler-crash
// versions: 2.54.9, 2.79.3, 2.83.3
process(x) = (-5) ^ attach(-5, int(x));
