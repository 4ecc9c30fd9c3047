// Counters that a comparison resets or stops.
// check: --verify
// total
// type out0: int[0,9]
// type out1: int[0,1000]
// type out2: int[0,100]
// type out3: int[0,100]
// type out4: int[1,500]
// within out5: 0 1.000001
// within out6: 0 48.5
input gate : int[0, 1];
control step = 0.01 in [0, 0.5];
a = select2(a' == 9, a' + 1, 0);
b = (b' + 1) * (b' < 1000);
c = select2(gate, c', min(c' + 1, 100));
d = select2(gate, max(0, d' - 1), 100);
e = e' + (e' < 500);
p = q - (q >= 1);
q = p' + step;
f = fmod(f' + step, 48.5);
output a, b, c, d, e, p, f;
