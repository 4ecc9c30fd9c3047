// Stimuli that keep to the ranges that the checker assumes: the boundaries first, then at random.
#pragma once

#include "interp/stimuli/scenario.h"
#include "typing/intervals/typing.h"

enum {
    SOUNDING_SCENARIO = 3, // noise in, and the buttons held
    BOUNDARY_SCENARIOS = 13,
};

// The boundaries and so many more; 1 if the program has neither inputs nor controls.
uint32_t scenario_count(const Graph *graph, uint32_t at_random);
// Scenario 0 leaves the controls alone. The same number always gives the same scenario.
Scenario scenario_numbered(Arena *arena, const Typing *typing, uint32_t number);
// The values that scenarios give to an input or a control.
Interval scenario_range(const Typing *typing, const Node *source);
// Keeps an input or a control at one value.
void scenario_hold(Arena *arena, Scenario *scenario, const Node *source, double value);
