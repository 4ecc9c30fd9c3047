// A split repeats its outputs in order, a merge adds them, and `~` binds tighter than `,`.
// eval: --ticks 1
// out0: 1
// out1: 2
// out2: 1
// out3: 2
// out4: 4
// out5: 6
// out6: 3
// out7: 5
// diff: --ticks 1
// verdict: agree
process = (1, 2 <: _, _, _, _), (1, 2, 3, 4 :> _, _), (1, 2 +> _), (2, 3 : _, + ~ _ : +);
