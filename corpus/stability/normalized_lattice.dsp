// The clamps on its reflection coefficients never act in this range.
// check: --input-range=-1,1
// stability: stable
import("stdfaust.lib");
process = ve.moog_vcf_2bn(hslider("res", 0.5, 0, 1, 0.01), hslider("cutoff", 1000, 20, 20000, 1));
