// The compiled code gets the sounds that the reference has loaded: here, the silence of a missing file.
// diff: --ticks 4
// verdict: agree
// diff: --ticks 4 --backend cpp --precision single
// verdict: agree
// diff: --ticks 4 --backend llvm
// verdict: agree
// diff: --ticks 4 --backend interp
// verdict: unsupported
process = 0, 0 : soundfile("sound[url:{'missing.wav'}]", 1);
