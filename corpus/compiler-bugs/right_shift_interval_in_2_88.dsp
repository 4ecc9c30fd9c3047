// In 2.88 the interval of >> misses a negative value; replay it with --against faustwasm.
// source: mrsem fuzz; Faust 2.54.9 agrees, 2.88 differs
// eval: --ticks 4 --input cycle:-1 --input cycle:1,0.5,0.25
// out0: 0 0 0 0
// diff: --ticks 4 --input cycle:-1 --input cycle:1,0.5,0.25
// verdict: agree
// versions: 2.54.9
process(x, y) = y @ max(16, min(63, 31 - (int(x) >> 1)));
