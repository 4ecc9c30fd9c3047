// A clamp between -w and w leaves at most w, whatever w is.
// check:
// total
// within out0: -2 2
input x;
control w = 1 in [0.5, 2];
output max(-w, min(w, x));
