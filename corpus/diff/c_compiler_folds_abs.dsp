// Faust's code is right here. GCC 12 would move the factors inside abs, min and max, where they wrap.
// eval: --ticks 1 --input 536870911
// out0: -24
// out1: -8
// out2: 24
// diff: --ticks 1 --input 536870911
// verdict: agree
// diff: --ticks 1 --input 536870911 --backend cpp
// verdict: agree
process(x) = 8 * abs(1 - 2 * int(x)), 8 * max(int(x), 3), 8 * min(int(x), 3);
