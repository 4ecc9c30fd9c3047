// A phase that is wrapped by a division, a glide by steps, and a one-pole filter's coefficient.
// check: --verify
// total
// within out0: -0.000001 6.283186
// within out1: 0 2000.001
// within out2: -700 700
input x : float[-1, 1];
input steps_left : int[0, 100];
control step = 0.1 in [-1, 1];
control target = 440 in [20, 2000];
control c = 10 in [7, 690];
phase = turned - 6.283185 * floor(turned / 6.283185);
turned = phase' + step;
glide = select2(steps_left > 0, target, glide' + (target - glide') / steps_left);
lowpass = x + (c - 1) / (c + 1) * lowpass';
output phase, glide, lowpass;
