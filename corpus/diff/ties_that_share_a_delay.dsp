// The compiler rounds 23 down to 22 and 225 down to 224. The first echo alone does not show which
// of its two casts is short, and the wrong guess fits the second as well.
// diff: --input impulse --ticks 1500
// verdict: rounding
// fragile
import("stdfaust.lib");
scaled(n) = int(n * ma.SR / 44100);
echo(n) = @(scaled(23) + scaled(n));
process = _ <: echo(1116), echo(1188) :> _ <: _, echo(225) :> _;
