// A list may hold functions and environments, and parts that would not fit together.
// eval: --ticks 1
// out0: 6
// out1: 9
// out2: 7
// diff: --ticks 1
// verdict: agree
first((x, xs)) = x;
rest((x, xs)) = xs;
steps(0) = 0;
steps(n) = 2 + steps(n - 1);
list = steps, environment { v = 9; };
process = first(list)(3), rest(list).v, first((7, (1 : 2)));
