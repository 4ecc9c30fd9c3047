// A stable two-pole filter is bounded, though its gains add up to more than 1. The sums of the
// magnitudes of these impulse responses are 100, 100 and 21.2; the last filter is unstable.
// check: --verify --ticks 1000
// covers out0: -100 100
// within out0: -100.01 100.01
// covers out1: -100 100
// within out1: -100.01 100.01
// covers out2: -21.2 21.2
// within out2: -42 42
// type out3: float[-inf,inf]
input x : float[-1, 1];
low = x + 1.8 * low' - 0.81 * low'';
high = x - (1.8 * high' + 0.81 * high'');
ringing = x + 1.5 * ringing' - 0.9025 * ringing'';
unstable = x + 1.8 * unstable' - 0.79 * unstable'';
output low, high, ringing, unstable;
