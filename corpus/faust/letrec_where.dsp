// Each equation reads the others one tick late; `where` names what they share.
// eval: --ticks 5
// out0: 1 1 2 3 5
// out1: 0 1 1 2 3
// diff: --ticks 5
// verdict: agree
process = a, b letrec {
    'a = a + b + start;
    'b = a;
where
    start = 1 - 1';
};
