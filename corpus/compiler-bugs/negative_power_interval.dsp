// In 2.83.3 a negative power of an input has the wrong interval.
// eval: --ticks 4 --input cycle:-1 --input cycle:1,0.5,0.25
// out0: 0 0 0 0
// diff: --ticks 4 --input cycle:-1 --input cycle:1,0.5,0.25
// verdict: agree
// versions: 2.54.9
process(x, y) = y @ max(16, min(63, 31 - x ^ (-5)));
