// The ondemand branch fails an assertion on a recursion in a clock in a recursion.
// eval: --ticks 2
// out0: 1 1
// diff: --ticks 2
// verdict: agree
process = \(r).(2, 1 : ondemand(\(t).(\(u).(t) ~ _))) ~ _;
