// Narrows a scenario to one risk: halves the ranges of the inputs and controls that it reads, and
// keeps a half in which the intervals still allow it, until each has one value.
#pragma once

#include "interp/check/numbered_scenarios.h"
#include "typing/intervals/hazards.h"

// Changes the scenario, and returns whether it found a value for anything. `from_above` searches
// each range from its other end.
bool narrow_scenario(Arena *arena, const Typing *typing, const Risk *risk, bool from_above,
                     Scenario *scenario);
