// Searches for a run whose numbers leave the range of normal floats, of which `eval` would warn.
// `check` makes them only for --deny. Finding none proves nothing.
#pragma once

#include "interp/program.h"
#include "interp/stimuli/stimulus_spec.h"
#include "typing/intervals/typing.h"

// Both work at the present sample rate, and return a warning in the program's context with its
// witness, or NULL. `options` start the witness, and end with NULL. `effort` is 1 by default.
Diagnostic *search_denormal(const Typing *typing, const char *const *options, double effort);
// `blow_up` is a stimulus to try first, or NULL.
Diagnostic *search_overflow(const Program *program, const Typing *typing,
                            const StimulusSpec *blow_up, const char *const *options, double effort);
