// An unstable filter reaches infinity and NaN; min and max bring both back into range.
// check: --verify
// total
// type out0: int[0,10]
input x;
y = x + 3 * y' - 3 * y'';
output int(min(10, max(0, y)));
