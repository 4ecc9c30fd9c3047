// The clock calculus. A clock is the base clock, or c on h: the runs of a signal h that is on c.
//
//   (Sample)  x : c, h : c  ⊢  sample(x, h) : c on h
//   (Hold)    y : c on h, h : c  ⊢  hold(y, h) : c
//   (Op)      every other operator has its operands and its result on one clock
#pragma once

#include "rates/instances.h"

// Gives a clock to each node that is not a constant expression; what nothing decides is on the base
// clock. The nodes need their rates. Returns false after reporting an error.
bool infer_clocks(Instances *instances, Graph *graph);
