// A generator runs in its own time, though the same signal is used at another rate.
// eval: --ticks 6 --input 1,2,3
// out0: 30 20 10 30 20 10
// out1: 0.5 1 2
count = count' + 1;
slow = slow' + 1;
output rdtable(3, 10 * count, (2 * count) % 3 + 0 * up(I0, 2)), rwtable(2, 0.5, slow % 2, I0, (slow + 1) % 2);
