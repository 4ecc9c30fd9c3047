// A one-pole smoother stays within 0.1% of its input's range, however it is written.
// check: --verify
// total
// within out0: -1.001 1.001
// covers out0: -0.9999 0.9999
// within out1: 0 2002
// within out2: 0 2002
// within out3: 0 2002
// within out4: -1.001 1.001
// within out5: -1.001 1.001
// within out6: 0 2002
// check: --verify --precision single
// within out0: -1.001 1.001
// within out1: 0 2002
// within out2: 0 2002
// within out3: 0 2002
input x : float[-1, 1];
control target = 440 in [20, 2000];
control s = 0.9 in [0, 1];
control pole = 0.9 in [0.5, 0.999];
k = 44.1 / samplerate;
a = 0.999 * a' + 0.001 * x;
b = (1 - s) * target + s * b';
c = c' + k * (target - c');
d = d' + (1 - pole) * (target - d');
e = x + pole * (e' - x);
f = f' - 0.01 * f' + 0.01 * x;
g = g' + (target - g') / 64;
output a, b, c, d, e, f, g;
