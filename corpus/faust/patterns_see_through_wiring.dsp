// An argument is folded through wires, selectors and functions before it meets a number.
// eval: --ticks 1
// out0: 1
// out1: 1
// out2: 1
// out3: 1
// out4: 1
// out5: 0
// out6: 0
// diff: --ticks 1
// verdict: agree
is_two(2) = 1;
is_two(x) = 0;
unknown = button("b");
process = is_two((2, unknown : _, !)), is_two(select2(0, 2, unknown)), is_two(1 <: +),
          is_two(1 : \(x).(x + x)), is_two(8 / 2 - 2), is_two(6 / 4 * 4 / 3), is_two(unknown + 2);
