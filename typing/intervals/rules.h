// The typing rules of section 4.3 of the 2016 paper, and those of the operators that it lacks.
// Kinds and shapes are in shapes.h, and the premises that an interval may fail are in hazards.h.
#pragma once

#include "typing/intervals/typing.h"

// The node's interval, given those of the nodes that it reads. (Recursive) is in fixpoint.h.
Interval apply_rule(const Typing *typing, NodeId id);

// The values that the outside world may give, before they are rounded to the precision.
Interval input_assumption(const Settings *settings, const Input *input);
Interval control_range(const Control *control);

// The interval as users see it, in types and from `lowest` and `highest`.
Interval interval_as_type(const Settings *settings, Kind kind, Interval x);
