// Sharper intervals for the operands that look undefined only because a formula reads one signal
// several times, as 1 - g + g * g does. The ranges of such signals are cut into parts, and the
// formula is typed for each combination, until the risk is gone from all of them.
#pragma once

#include "typing/intervals/hazards.h"

// Tightens the interval of the operand at fault, which must be typed, if that removes the risk.
// `*budget` counts down the rules that may still be applied.
void split_for_risk(WritableTyping *own, const Risk *risk, int64_t *budget);
// Tightens in the same way a typed `min` or choice that looks far larger than a signal usually is,
// as the lesser of a rising and a falling ramp does.
void split_to_tighten(WritableTyping *own, NodeId id, int64_t *budget);
