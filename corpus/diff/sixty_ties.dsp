// Too many ties to try their combinations: they fall as folding n / 44100 first makes them.
// diff: --input noise --ticks 3000
// verdict: rounding
// fragile
import("stdfaust.lib");
scaled(n) = int(n * ma.SR / 44100);
process = seq(i, 40, @(scaled(7 + i))) <: sum(i, 20, @(scaled(23) + scaled(200 + 25 * i)))
    : fi.allpass_comb(1024, scaled(225) + scaled(23), 0.5);
