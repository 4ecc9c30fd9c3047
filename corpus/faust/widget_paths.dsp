// Labels have variable parts and paths, and equal widgets are one control.
// eval: --ticks 1 --set /mix/voice1/gain=5 --set /mix/master=2 --set /top=3
// out0: 2
// out1: 10
// out2: 3
voice(i) = vgroup("voice%i", hslider("gain [unit:dB]", 1, 0, 9, 1) * hslider("../master", 1, 0, 9, 1));
process = hgroup("[0] mix", par(i, 2, voice(i)), nentry("/top", 0, 0, 9, 1));
