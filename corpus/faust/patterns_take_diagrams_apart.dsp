// Patterns match compositions, but a constant counts as a number.
// eval: --ticks 1
// out0: 4
// out1: 3
// out2: 10
// out3: 20
// out4: 30
// out5: 40
// out6: 0
// out7: 0
// out8: 1
// out9: 0
// diff: --ticks 1
// verdict: agree
count((x, xs)) = 1 + count(xs);
count(x) = 1;
form(a : b) = 10;
form(a ~ b) = 20;
form(a <: b) = 30;
form(a :> b) = 40;
form(x) = 0;
twins(x, x) = 1;
twins(x, y) = 0;
process = count((5, 6, 7, 8)), count(par(i, 3, _)), form(sin : cos), form(+ ~ _),
          form(_ <: +), form(+ :> _), form(1 + 2), form(_), twins(sin, sin), twins(sin, cos);
