// A modulator replaces a widget, transforms it, or combines it with a new first input.
// eval: --ticks 2 --input 10,20 --input 100,200 --input 1,2
// out0: 20 40
// out1: 3 3
// out2: 102 202
// out3: 4 5
// out4: 7 7
// out5: 3 3
// out6: 2 2
// out7: 30 30
gain = hslider("gain[unit:dB]", 2, 0, 9, 1);
pair = hgroup("left", gain), hgroup("right", vgroup("inner", hslider("trim", 3, 0, 9, 1)));
process = ["gain" -> pair], ["gain": +, "trim": + -> pair], ["left/gain": 7 -> pair],
          ["h:right/trim": *(10) -> pair];
