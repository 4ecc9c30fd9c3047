// An infix operator is given its second input; any other diagram, its first.
// eval: --ticks 1
// out0: 5
// out1: 8
// out2: 100
// out3: 100
// out4: 2
// out5: 7
// out6: 8
// out7: -8
// diff: --ticks 1
// verdict: agree
minus(a, b) = a - b;
process = (10 : /(2)), (10 : -(2)), (10 : ^(2)), (10 : pow(2)), (10 : fmod(2)),
          (10 : attach(3) : -(3)), -((10, 2)), (10 : minus(2));
