// A choice or a clock that rules out an undefined case makes the operation total.
// check: --verify
// total
// within out3: -1000.001 1000.001
// within out4: 0 2
input x : float[-4, 4];
input y : float[-1, 1];
input i : int[-5, 20];
output select2(x == 0, 1 / x, 0), select2(x != 0, 0, y / x), select2(x > 0, 0, log(x)),
       select2(abs(x) < 0.001, 1 / x, 0), select2(x < 0, sqrt(x), 0),
       select2(x == y, 1 / (x - y), 0), select2(i, 0, 100 % i),
       select2((i >= 0) & (i < 2), 0, [x, y][i]), 1 / select2(x == 0, x, 1),
       hold(log(sample(x, x > 0)), x > 0), hold(sample(sqrt(y), y >= 0), y >= 0);
