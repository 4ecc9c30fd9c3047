// The ondemand branch computes a delayed constant or slider outside the clock that holds it.
// eval: --ticks 4 --input 0,0,1,1
// out0: 0 0 0 1
// diff: --ticks 4 --input 0,0,1,1
// verdict: agree
process(h) = h > 0 : ondemand(1');
