// What the programs of corpus/proved leave out of the C that is fuzzed.
process(x) = rdtable(4, +(1) ~ _, int(x) & 3), rwtable(4, 0.5, int(x) & 3, x, 1),
    (waveform{1, 2} : !, _), control(x@(int(x) & 3), button("b")), 5 % int(x) : + , _, _, _;
