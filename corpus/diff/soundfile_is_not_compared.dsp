// The compiled code expects its host to load the sound. That it cannot run is no fault of the compiler.
// diff: --ticks 4
// verdict: unsupported
// diff: --ticks 4 --backend interp
// verdict: unsupported
process = 0, 0 : soundfile("sound[url:{'missing.wav'}]", 1);
