// A `with` or `letrec` block covers all that comes before it, and the two then stand as if in
// brackets before any composition. Names after the block are outside it.
// eval: --ticks 3
// out0: 6 6 6
// out1: -4 -4 -4
// out2: 3 6 9
// out3: 9 9 9
// out4: 10 20 30
// out5: 0 0 0
// out6: 21 21 21
// out7: 8 8 8
// diff: --ticks 3
// verdict: agree
a = 7;
sequence = a with { a = 3; } : *(2);
parallel = a with { a = 3; } , a : -;
// (3, _ : +) ~ _, although `~` binds tighter than `:`
recursion = a, _ : + with { a = 3; } ~ _;
split = a with { a = 3; } <: *;
counter = n letrec { 'n = n + 1; } : *(10);
two_blocks = a with { b = 0; } , a with { a = 1; } : -;
in_a_body = sum(i, 2, a with { a = i + 3; } : *(3));
in_a_rule = case { (x) => a, a with { a = x; } :> \(y).(b with { b = y; } : *(2)); }(2);
process = sequence, parallel, recursion, split, counter, two_blocks, in_a_body, in_a_rule;
