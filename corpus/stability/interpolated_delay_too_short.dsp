// Below half a sample, the clamps of fdelay4 push its taps together, and it amplifies high
// frequencies by more than the loop loses.
// check: --input-range=-1,1
// stability: blows-up
import("stdfaust.lib");
process = + ~ (de.fdelay4(64, hslider("d", 10, -1.4, 50, 0.01)) : @(20) : *(0.99));
