// An int power above the eighth goes through the floating pow.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 crashes
// eval: --ticks 4
// out0: 0 0 0 0
// diff: --ticks 4
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process = a ^ 40
with { a = int(hslider("a", 2, 1, 3, 1)); };
