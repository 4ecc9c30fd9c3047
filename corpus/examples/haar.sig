// The Haar wavelet: split a signal into averages and differences at half the rate, then rebuild it.
// The rebuilt signal is the input, one sample late.
// eval: --input cycle:3,1,4,1,5,9,2,6 --ticks 8
// out0: 1.5 2.5 3 5.5
// out1: -1.5 -1.5 -2 3.5
// out2: 0 3 1 4 1 5 9 2
// check:
// total
// rate in0: 2
// rate out0: 1
input x;
pair = vectorize(x, 2);
average = (pair[0] + pair[1]) / 2;
detail = (pair[0] - pair[1]) / 2;
rebuilt = serialize([average + detail, average - detail]);
output average, detail, rebuilt;
