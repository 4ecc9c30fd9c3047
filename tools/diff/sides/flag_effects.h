// Some options tell the compiler to depart from a program's meaning. A difference is then no
// finding, but only in a run to which that departure applies.
#pragma once

#include "interp/compare/verdict.h"

// Whether it comes from a `control` or an `enable`.
bool node_is_of_gate(const Node *node);

// Whether there is such an option among the flags.
bool flags_change_meaning(const char *const *flags);

// `findings` has one for each output, or is NULL; `failure` is that of the compiled run. If they
// show a fault that the flags have asked for, says how. Otherwise NULL. The first mismatch
// decides, or under `every_output` the last, since each must then stand by itself.
const char *flag_effect(const char *const *flags, Playback *playback, const Finding *findings,
                        Failure failure, bool every_output);
