// A melody that moves on only when the trigger asks. Inside a clock, time counts demands:
// the waveform knows nothing of the ticks between them.
// eval: --input 1,0,0,1,1,0,0,1 --ticks 8
// out0: 60 60 60 64 67 67 67 60
input trigger : int[0, 1];
melody = waveform{60, 64, 67};
output hold(melody, trigger);
