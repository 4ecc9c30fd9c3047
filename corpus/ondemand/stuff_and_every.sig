// Faust's upsampling is stuff and hold; its downsampling is sample and hold on the clock every(n).
// eval: --ticks 4 --input 1,2,3,4
// out0: 1 3 6 10
// out1: 3 9 18 30
// out2: 1 1 1 4
stuffed = stuffed' + stuff(I0, 3);
repeated = repeated' + sample(I0, 3);
third = every(3);
output hold(stuffed, 3), hold(repeated, 3), hold(sample(I0, third), third);
