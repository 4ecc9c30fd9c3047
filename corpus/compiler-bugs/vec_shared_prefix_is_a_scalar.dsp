// With -vec, a prefix that is used twice is kept in a scalar, so a block sees only its last sample.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 not testable with -vec
// eval: --ticks 4
// out0: 2 0 0 0
// diff: --ticks 4 --faust-flags=-vec
// verdict: mismatch
// versions: 2.54.9
process = g + int(g)
with { g = prefix(1.0, 0); };
