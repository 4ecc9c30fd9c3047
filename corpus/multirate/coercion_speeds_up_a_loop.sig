// A loop runs at the rate of the fastest signal that enters it.
// eval: --rates coerce --ticks 4 --input step
// out0: 2 4 6 8
x = x' + I0 + up(I0, 2);
output x;
