// A stimulus that mrsem makes up. It is played through its spelling, so a command can repeat it.
#pragma once

#include "interp/engine.h"
#include "interp/stimuli/stimulus_spec.h"

typedef struct {
    const char **inputs;    // a SPEC for each input; ends with NULL
    const GArray *controls; // of Control
    GArray *changes;        // of ControlChange, for those; of two at one tick the later wins
    int64_t press;          // buttons are held for this many ticks
    int64_t ticks;          // of a run that plays it; 0 if that is yet to be chosen
    bool omits_defaults;    // a control that starts at its default gets no option for that
} Scenario;

// With no changes, and its inputs yet to be filled in.
Scenario scenario_new(Arena *arena, const Graph *graph);
void scenario_set(Scenario *scenario, size_t control, double value, int64_t tick);
// A copy that leaves `count` controls alone, from `first` on. It shares the inputs.
Scenario scenario_without(Arena *arena, Scenario scenario, size_t first, size_t count);
// Its spelling, all in `arena`.
StimulusSpec scenario_spec(Arena *arena, const Scenario *scenario);
// The stream engine on `run` under this stimulus, or NULL. It has a context of its own, since a run
// that fails is no fault of the program.
Engine *play_isolated(Arena *arena, Run run, StimulusSpec spec);

// NAME=VALUE[@TICK], as for --set.
const char *change_spec(Arena *arena, const char *name, ControlChange change);
// The SPEC of these values, and then of zeros or of the same again.
const char *list_spec(Arena *arena, const double *values, size_t count, bool cycles);
