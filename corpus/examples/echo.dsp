// An echo in plain Faust. `~` adds one sample of its own to the delay.
// eval: --set delay=2 --ticks 8
// out0: 1 0 0 0.5 0 0 0.25 0
// check:
// total
delay = hslider("echo/delay", 4410, 1, 44100, 1);
feedback = hslider("echo/feedback", 0.5, 0, 0.9, 0.01);
process = + ~ (@(delay) : *(feedback));
