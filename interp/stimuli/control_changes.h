// --set and --press, as changes of controls.
#pragma once

#include "interp/stimuli/stimulus_spec.h"

// Sets the stimulus's changes. Returns false after reporting an error.
bool control_changes_parse(Arena *arena, const Graph *graph, const StimulusSpec *spec,
                           Stimulus *stimulus);

// Whether `name` is the path, or its last labels.
bool path_has_tail(const char *path, const char *name);

// Appends `change` for the control that `name` is the path or a tail of. Returns false after
// reporting an unknown or ambiguous name, or a value out of range.
bool control_change_add(const Graph *graph, const char *name, ControlChange change,
                        GArray *changes);
