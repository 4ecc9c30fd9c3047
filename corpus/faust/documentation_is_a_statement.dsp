// A variant before <mdoc> applies to it alone, and its equations have Faust's strings and comments.
// eval: --ticks 1
// out0: 1
// out1: 2
// diff: --ticks 1
// verdict: agree
singleprecision <mdoc>Text.</mdoc>
a = 1;
doubleprecision <mdoc>Text.</mdoc> singleprecision b = 3;
doubleprecision b = 2;
<mdoc>
<equation>a /* </mdoc> */</equation> An "odd quote. <diagram>button("</mdoc>")</diagram>
</mdoc>
process = a, b;
quadprecision <mdoc>The last statement.</mdoc>
