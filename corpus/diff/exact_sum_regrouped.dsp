// Both sums are exact as written. The compiler adds x and y first, which is not.
// diff: --ticks 1 --input 1 --input 1.146128035678238
// verdict: rounding
process(x, y) = ceil(int(x) + (y - 1.146128035678238));
