// A counter that fills a table stops with the table; elsewhere the same counter wraps.
// check: --verify
// total
// type out0: int[1,1000]
// covers out1: -2147483648 2147483647
input i : int[0, 999];
m = m' + 1;
n = n' + 1;
output rdtable(1000, int(sqrt(m * m)), i), n;
