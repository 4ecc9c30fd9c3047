// Whether rounding can change how often the clock of an output runs.
#pragma once

#include "interp/compare/playback.h"

// Whether runs with other rounding account for the output having `count` numbers on the other side.
// `other` is that side's playback, or NULL if it is no program. Both are recorded.
bool rounding_explains_count(const Playback *playback, const Playback *other, size_t output,
                             size_t count);
