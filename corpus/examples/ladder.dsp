// A resonant low-pass filter that blows up at the top of its range.
// check:
// stability: blows-up
import("stdfaust.lib");
process = ve.moog_vcf(0.7, hslider("cutoff", 1000, 20, 20000, 1));
