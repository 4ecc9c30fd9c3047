// In 2.88 even the square of an int goes through pow, whose cast traps; replay it with --against faustwasm.
// source: mrsem fuzz; Faust 2.54.9 agrees, 2.88 differs
// eval: --ticks 4 --input cycle:1,1,1,-2147483648
// out0: 1 1 1 0
// diff: --ticks 4 --input cycle:1,1,1,-2147483648
// verdict: agree
process(x) = int(x) * int(x);
