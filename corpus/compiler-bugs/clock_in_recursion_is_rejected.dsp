// The ondemand branch rejects a clocked recursion inside another recursion.
// eval: --ticks 3 --input 1,0,1
// out0: 1 1 1.5
// diff: --ticks 3 --input 1,0,1
// verdict: agree
process(x) = \(r).(int(x) > 0, int(x) : ondemand(+ ~ *(0.5))) ~ _;
