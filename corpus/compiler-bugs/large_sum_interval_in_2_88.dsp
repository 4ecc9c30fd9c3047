// In 2.88 the interval of an int plus a float beyond the ints is wrong; replay it with --against faustwasm.
// source: mrsem fuzz; Faust 2.54.9 agrees, 2.88 differs
// eval: --ticks 4 --input cycle:0 --input cycle:1,0.5,0.25
// out0: 0 0 0 0
// diff: --ticks 4 --input cycle:0 --input cycle:1,0.5,0.25
// verdict: agree
// versions: 2.54.9
process(x, y) = y @ max(16, min(63, (-953642.3125) + ((1000000000000.0 + int(x)) * 9.5367431640625e-07)));
