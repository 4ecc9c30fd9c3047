// Smoothed controls, oscillators and interpolated delays of the standard library are total.
// check: --input-range=-1,1 --verify --ticks 32
// total
// within out0: -1.001 1.001
// within out1: -1.001 1.001
// within out2: 0 1.001
import("stdfaust.lib");
freq = hslider("freq", 440, 20, 2000, 1) : si.smoo;
depth = hslider("depth", 10, 0, 100, 1) : si.smooth(ba.tau2pole(hslider("glide", 0.1, 0, 1, 0.01)));
process(x) = os.osc(freq), de.fdelay(256, depth * (1 + os.osc(1)), x), an.amp_follower(0.1, x);
