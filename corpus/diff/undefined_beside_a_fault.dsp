// The first output is excused; the second, a float % folded as an int, is still wrong.
// diff: --ticks 2 --input 1
// verdict: mismatch
process = int(_ * 1e10), 5.5 % 2;
