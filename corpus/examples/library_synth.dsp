// The standard library is read from where Faust is installed. Try --press 20000 --ticks 44100 -o note.wav.
// eval: --ticks 3
// out0: 0 0 0
// check:
// within out0: -1.001 1.001
import("stdfaust.lib");
gate = button("gate");
pitch = hslider("pitch", 440, 20, 2000, 1);
process = os.osc(pitch) * min(1, max(0, en.asr(0.01, 1, 0.2, gate)));
