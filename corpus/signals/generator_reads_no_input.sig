// check:
// error: type
output rdtable(4, I0, 0);
