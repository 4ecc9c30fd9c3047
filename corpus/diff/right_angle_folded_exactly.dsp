// The compiler takes a rounded pi for pi itself. The imaginary parts of a transform and its
// inverse are then exactly 0 on one side, and nothing but rounding errors on the other.
// diff: --ticks 32
// verdict: rounding
import("stdfaust.lib");
process = sin(ma.PI), cos(ma.PI / 2), (no.noise : an.rtocv(4) : an.fft(4) : an.ifft(4));
