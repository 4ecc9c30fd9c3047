// Pattern matching builds a filter from a list of coefficients. Its impulse response is the list.
// eval: --ticks 5
// out0: 0.25 0.5 0.25 -1 0
fir((first, rest)) = _ <: *(first), (mem : fir(rest)) :> _;
fir(last) = *(last);
process = fir((0.25, 0.5, 0.25, -1));
