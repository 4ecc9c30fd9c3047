// A resonant filter that follows its input's level. The costly coefficients are worked out on one
// tick in 32, and a burst of 8 steps of smoothing is run whenever the input is near its peak.
input x;
level = 0.999 * level' + 0.001 * abs(x);

slow = every(32);
angle = 0.02 + 0.3 * sample(level, slow);
radius = exp(-angle / 8);
a1 = hold(2 * radius * cos(angle), slow);
a2 = hold(-radius * radius, slow);
y = 0.01 * x + (a1 * y' + a2 * y'');

burst = 8 * (x > 0.9);
follower = 0.9 * follower' + 0.1 * sample(y, burst);

output y, hold(follower, burst);
