// Waveforms with the same numbers, of the same kind, are equal wherever they are written.
// eval: --ticks 1
// out0: 1
// out1: 2
// out2: 2
// out3: 3
// diff: --ticks 1
// verdict: agree
f(waveform { 1, 2 }) = 1;
f(other) = 2;
same(x, x) = 3;
same(x, y) = 4;
process = f(waveform { 1, 2 }), f(waveform { 1, 3 }), f(waveform { 1.0, 2.0 }),
    same(waveform { 5 }, waveform { 5 });
