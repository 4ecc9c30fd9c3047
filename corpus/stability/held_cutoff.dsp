// A sample-and-hold of a control stands still too, at a value that the control once had.
// check: --input-range=-1,1
// stability: stable
import("stdfaust.lib");
cutoff = hslider("cutoff", 1000, 100, 5000, 1) : ba.sAndH(button("set")) : max(100);
process = fi.resonlp(cutoff, 5, 1);
