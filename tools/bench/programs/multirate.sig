// Two-band distortion. The low band is clipped at four times the rate; the high band goes through
// frames of 8 samples, each scaled by a window.
input x;
low = low' + 0.1 * (x - low');
high = x - low;

fast = up(low, 4);
smooth = smooth' + 0.25 * (fast - smooth');
clipped = max(-0.3, min(0.3, 4 * smooth));
filtered = 0.02 * clipped + (1.7 * filtered' - 0.75 * filtered'');

frames = vectorize(high, 8) * [0.1, 0.4, 0.8, 1, 1, 0.8, 0.4, 0.1];
averaged = 0.5 * averaged' + 0.5 * frames;

output down(filtered, 4) + serialize(averaged);
