// In 2.83.3 with -vec, a waveform that two loops read moves on before them.
// eval: --ticks 5
// out0: -1 32 -1 -1 32
// diff: --ticks 5 --faust-flags=-vec
// verdict: agree
// versions: 2.54.9
g = -4 * (waveform{-34, 8, -1} : !, _);
process = (((g - g - g) >> (g & 31)) >> (g & 31)) >> (g & 31);
