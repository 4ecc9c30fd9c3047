// Metadata is copied into the comment at the top of the generated code, and can end it.
// eval: --ticks 1
// out0: 1
// diff: --ticks 1
// verdict: compiler-crash
// versions: 2.54.9, 2.79.3, 2.83.3
declare author "a */ b";
process = 1;
