// A loop whose gains add up to less than 1 is bounded by input / (1 - gain).
// check: --verify
// total
// within out0: -10.01 10.01
// covers out0: -9.99 9.99
// within out1: -5.27 4.74
// within out2: -20.02 20.02
// within out3: -50.05 50.05
input x : float[-1, 1];
input u : float[-1, 0];
control feedback = 0.5 in [0, 0.95];
control damping = 0.2 in [0, 0.9];
two_taps = x + 0.5 * two_taps' + 0.4 * two_taps@7;
inverting = u - 0.9 * inverting';
echo = x + feedback * echo@100;
comb = x + 0.98 * damped@100;
damped = (1 - damping) * comb + damping * damped';
output two_taps, inverting, echo, comb;
