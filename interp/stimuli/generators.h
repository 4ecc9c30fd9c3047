// The inputs that --input can generate or list.
#pragma once

#include "interp/stimulus.h"

typedef enum { SPEC_GENERATED, SPEC_FILE, SPEC_WRONG } SpecOutcome;

// Sets `feed` to what `spec` generates for input number `index`. SPEC_WRONG has been reported.
SpecOutcome generator_open(Arena *arena, const Graph *graph, size_t index, const char *spec,
                           InputFeed *feed);
