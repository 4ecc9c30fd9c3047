// A scalar, or a vector with the other's inner dimensions, is repeated to fit. Selectors and delay
// amounts work element by element too.
// eval: --ticks 2 --input 5,6
// out0: [[11 22] [13 24]] [[11 22] [13 24]]
// out1: [5 0] [6 0]
// out2: [5 0] [6 5]
output [[1, 2], [3, 4]] + [10, 20], select2([0, 1], I0, 0), I0@[0, 1];
