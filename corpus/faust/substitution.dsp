// The other definitions of an environment see a replaced one, which is itself read outside.
// eval: --ticks 1
// out0: 7
// out1: 9
// out2: 15
// out3: 11
// out4: 5
// out5: 7
// diff: --ticks 1
// verdict: agree
a = 10;
b = 2;
e = environment { a = 5; c = a + b; };
f(x) = x + b;
process = e.c, e[a = 7;].c, e[b = 10;].c, e[a = a + 1;].a, f[b = 2;](3), e.c;
