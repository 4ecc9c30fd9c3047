// The first output is excused; the second, a float % folded as an int, is still wrong.
// diff: --ticks 2 --input 1
// verdict: mismatch
// versions: 2.54.9, 2.79.3
process = int(_ * 1e10), 5.5 % 2;
