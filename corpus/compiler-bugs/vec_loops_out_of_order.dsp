// With -vec, a shared variable delay is computed by a later loop than one that reads it.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 not testable with -vec
// eval: --ticks 5 --input cycle:1
// out0: 1 3 3 3 3
// diff: --ticks 5 --input cycle:1 --faust-flags=-vec
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process(x) = h + (g % h)
with { g = x @ max(1, min(1, x)); h = g + x; };
