// At 48,000 Hz the first is 48000.
// prove: --against bound_of_the_sample_rate.other.dsp --sample-rate 44100,48000
// verdict: refuted
import("stdfaust.lib");
process = highest(ma.SR);
