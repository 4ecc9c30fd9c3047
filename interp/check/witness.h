// The search for stimuli under which a hazard really happens and reaches an output.
#pragma once

#include "interp/check/findings.h"
#include "interp/program.h"

// Runs the program for about `seconds` at most. Each finding that a run triggers gets the options
// of that run as its witness, after `options`, which end with NULL.
void search_witnesses(const Program *program, const Typing *typing, const GArray *findings,
                      const char *const *options, double seconds);
