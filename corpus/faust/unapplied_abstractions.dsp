// The parameters of a function that is not applied are its first inputs.
// eval: --ticks 1
// out0: 2
// out1: 1
// out2: 7
// out3: 2
// out4: -1
// diff: --ticks 1
// verdict: agree
swap(x, y) = y, x;
offset(x) = x + _;
process = (1, 2 : swap), (3, 4 : offset), inputs(swap), (1, 2 : \(a).(\(b).(a - b)));
