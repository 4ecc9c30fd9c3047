// A name means what it does where it is written, and the innermost definition counts.
// eval: --ticks 1
// out0: 11
// out1: 5
// out2: 1
// out3: 3
// diff: --ticks 1
// verdict: agree
a = 1;
add(x) = x + a;
n::m = 3;
process = (add(10) with { a = 100; }), (a with { a = b; } with { b = 5; }), a, n::m;
