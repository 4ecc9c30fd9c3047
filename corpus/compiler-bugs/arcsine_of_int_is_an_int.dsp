// In 2.83.3 the arcsine of an int has the type int, so its cast is dropped.
// eval: --ticks 1 --input 1
// out0: 1
// diff: --ticks 1 --input 1
// verdict: agree
// versions: 2.54.9
process(x) = int(asin(int(x)));
