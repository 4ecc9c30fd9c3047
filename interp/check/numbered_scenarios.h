// Stimuli that keep to the ranges that the checker assumes: the boundaries first, then at random.
#pragma once

#include "interp/stimuli/stimulus_spec.h"
#include "typing/intervals/typing.h"

// A control's value at first and from a later tick on; NaN leaves it as it is.
typedef struct {
    double first, later;
    int64_t tick;
} Gesture;

typedef struct {
    const char **inputs; // a SPEC for each input
    Gesture *gestures;   // one for each control
} Scenario;

enum {
    SOUNDING_SCENARIO = 3, // noise in, and the buttons held
    BOUNDARY_SCENARIOS = 13,
};

// Scenario 0 leaves the controls alone. The same number always gives the same scenario.
Scenario scenario_numbered(Arena *arena, const Typing *typing, uint32_t number);
// The values that scenarios give to an input or a control.
Interval scenario_range(const Typing *typing, const Node *source);
// Keeps an input or a control at one value.
void scenario_hold(Arena *arena, Scenario *scenario, const Node *source, double value);
StimulusSpec scenario_spec(Arena *arena, const Graph *graph, const Scenario *scenario);
