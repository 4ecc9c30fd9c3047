// In 2.88 the write index of an rwtable is not clamped; replay it with --against faustwasm.
// source: mrsem fuzz; Faust 2.54.9 agrees, 2.88 differs
// eval: --ticks 4
// out0: 1 1 1 1
// diff: --ticks 4
// verdict: agree
// versions: 2.54.9
process = rwtable(1, 0, 1, 1, 0);
