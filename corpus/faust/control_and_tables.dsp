// A generator runs in its own time, whatever gate its table or its definitions are under.
// eval: --ticks 6 --input 1,0,0,1,0,1
// out0: 2 2 2 4 4 6
// out1: 0 1 2 3 0 1
count = +(1) ~ _;
tick = (+(2) ~ _) / 2 - 1;
process(g) = control(count + rdtable(8, count, count - 1), g),
             rdtable(4, control(tick, tick % 2 == 0), tick % 4);
