// In 2.88 a recursion that grows in both directions gets the interval [inf, inf]; replay it with --against faustwasm.
// source: mrsem fuzz; Faust 2.54.9 agrees, 2.88 differs
// eval: --from 39 --ticks 40 --input cycle:1 --input cycle:1,0.5,0.25
// out0: 1 0.5 0.25 1 0.5 0.25 1 0.5 0.25 1 0.5 0.25 1 0.5 0.25 1 0.5 0.25 1 0.5 0.25 1 0.5 0.25 1 0.5 0.25 1 0.5 0.25 1 0.5 0.25 1 0.5 0.25 1 0.5 0.5 0.5
// diff: --ticks 80 --input cycle:1 --input cycle:1,0.5,0.25
// verdict: agree
process(x, y) = y @ max(16, min(63, 27.375 + ((+(int(x)) ~ *(float(a))) * 3.76158192263132e-37)))
with { a = int(hslider("a", -3, -3, 1, 1)); };
