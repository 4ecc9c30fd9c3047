// With -vec, an rwtable that is read twice gets a whole block's writes first.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 not testable with -vec
// eval: --ticks 4
// out0: -1 0 0 0
// diff: --ticks 4 --faust-flags=-vec
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process = rwtable(5, g, g, g, 0) + rwtable(5, g, g, g, 1)
with { g = (waveform{-1, 0, 3, 2, 21} : !, _); };
