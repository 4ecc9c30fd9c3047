// These divisors and arguments read one signal several times, and are safe for each of its values.
// check: --verify
// total
// covers out0: 1 1.3333
control g = 0.5 in [0, 1];
control c = 1 in [0.01, 1000];
control q = 1 in [0.1, 2];
input x : float[-3, 3];
a2 = (1 - q * c + c * c) / (1 + q * c + c * c);
output 1 / (1 - g + g * g), 1 / (1 + a2), sqrt(x * x - 2 * x + 1.5), log(exp(x) - x);
