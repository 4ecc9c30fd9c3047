// --set and --press, as changes of controls.
#pragma once

#include "tools/io/stimulus_spec.h"

// Sets the stimulus's changes. Returns false after reporting an error.
bool control_changes_parse(Arena *arena, const Graph *graph, const StimulusSpec *spec,
                           Stimulus *stimulus);
