// Lagrange interpolation has a gain of at most 1, although its five weights add up to more in
// magnitude.
// check: --input-range=-1,1
// stability: stable
import("stdfaust.lib");
process = + ~ (de.fdelay4(64, hslider("d", 25, 2, 50, 0.01)) : *(0.99));
