// The taps of one long delay line. An interpolated delay reads x@n, x@(n + 1) and so on: that is
// a delay by n, which has no gain, and then a short filter. Where a clamp on the amounts acts, some
// of the taps fall together, and the filter is another one.
#pragma once

#include "typing/kernel/characteristic.h"

// How far each tap is behind the nearest.
typedef struct {
    unsigned offsets[MOST_EXACT_HEADS];
} Spacing;

// An array of each Spacing that delays by these `amounts` can have. NULL if they are too far apart
// or do not move together. The intervals are borrowed, and put back.
GArray *tap_spacings(Algebra algebra, WritableTyping *own, const NodeId *amounts, size_t count);
