// The root of a negative number is undefined, so the compiler may drop the product with 0.
// diff: --ticks 3 --input 0,1,0.1
// verdict: undefined
process = sqrt(_ - 2) * 0;
