// An exact quotient of int constants becomes an int, so later arithmetic wraps.
// source: mrsem fuzz; Faust 2.54.9 differs, 2.88 differs
// eval: --ticks 4
// out0: 2.8823037561484083e+17 2.8823037561484083e+17 2.8823037561484083e+17 2.8823037561484083e+17
// diff: --ticks 4
// verdict: mismatch
// versions: 2.54.9, 2.79.3, 2.83.3
process = (536870911 + (536870911 / 536870911)) * 536870911;
