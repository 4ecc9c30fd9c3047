// The ondemand branch fails an assertion on a slider that a clocked signal is attached to.
// eval: --ticks 2
// out0: 2 2
// diff: --ticks 2
// verdict: agree
a = hslider("a", 2, -1, 2, 0.25);
process = 2, (+(1) ~ _) : ondemand(\(r).(attach(a, r)));
