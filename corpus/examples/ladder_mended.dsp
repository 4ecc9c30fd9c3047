// The filter of ladder.dsp, with a range in which it is stable.
// check:
// stability: stable
// prove:
// verdict: proved
import("stdfaust.lib");
process = ve.moog_vcf(0.7, hslider("cutoff", 1000, 20, 5000, 1));
