// A clock of 6 runs its body six times in each tick: here, Newton's iteration for a square root.
// eval: --input 4,9,2 --ticks 3
// out0: 2 3 1.414213562373095
input x : float[1, 16];
target = sample(x, 6);
guess = max(1, root');
root = (guess + target / guess) / 2;
output hold(root, 6);
