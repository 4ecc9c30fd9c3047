// Stimuli that keep to the ranges that the checker assumes: the boundaries first, then at random.
#pragma once

#include "tools/io/stimulus_spec.h"
#include "typing/typing.h"

// A control's value at first and from a later tick on; NaN leaves it as it is.
typedef struct {
    double first, later;
    int64_t tick;
} Gesture;

typedef struct {
    const char **inputs; // a SPEC for each input
    Gesture *gestures;   // one for each control
} Trial;

enum {
    SOUNDING_TRIAL = 3, // noise in, and the buttons held
    BOUNDARY_TRIALS = 13,
};

// Trial 0 leaves the controls alone. The same number always gives the same trial.
Trial trial_numbered(Arena *arena, const Typing *typing, uint32_t number);
// The values that trials give to an input or a control.
Interval trial_range(const Typing *typing, const Node *source);
// Keeps an input or a control at one value.
void trial_hold(Arena *arena, Trial *trial, const Node *source, double value);
StimulusSpec trial_spec(Arena *arena, const Graph *graph, const Trial *trial);
