// Each line is an allpass and two filters with a gain below 1, and the matrix is orthogonal.
// check: --input-range=-1,1
// stability: stable
import("stdfaust.lib");
process = re.zita_rev1_stereo(20, 200, hslider("damping", 6000, 1500, 20000, 1),
                              hslider("low", 3, 1, 8, 0.1), hslider("mid", 2, 1, 8, 0.1), 48000);
