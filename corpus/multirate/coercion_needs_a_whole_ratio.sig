// check: --rates coerce
// error: rate
output up(I0, 2) + up(I0, 3);
