// One bad sample poisons a feedback loop for ever. `check` sees that it can happen, and `eval`
// says where and when it did. Try --watch level.
// eval: --input 1,4,-1,1 --ticks 4
// out0: 1 2.5 nan nan
// warns: domain
// check:
// hazard: domain
input x : float[-4, 4];
level = sqrt(x);
smooth = level + 0.5 * smooth';
output smooth;
