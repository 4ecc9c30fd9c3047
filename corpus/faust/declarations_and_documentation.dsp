// Declarations and <mdoc> sections have no effect on the signals.
// eval: --ticks 1
// out0: 1
// diff: --ticks 1
// verdict: agree
declare name "documented";
declare process author "anyone";
<mdoc>
An "odd quote, a /* and an <equation>process</equation>.
</mdoc>
process = 1;
