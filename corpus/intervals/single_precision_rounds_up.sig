// 2^24 + 3 is not a single-precision number, and the next one up is past the table.
// check:
// total
// check: --precision single
// hazard: index-range
input i : int[0, 16777219];
output rdtable(4, 0.5, max(0, int(float(i)) - 16777216));
