// Tells a difference that rounding explains from one that it does not. docs/diff.md has the method.
#pragma once

#include "tools/diff/playback.h"
#include "tools/diff/verdict.h"

// What the other side gave for one output.
typedef struct {
    size_t count; // of numbers
    const double *values;
    const double *slack; // for each, the error that storing it may have added; or NULL
} Samples;

typedef struct {
    Playback *playback;     // recorded
    Playback *other;        // the same, when the other side is a program; else NULL
    const Samples *samples; // by output; only the numbers that both sides have are compared
    mpq_srcptr from;        // the time at which to start comparing, or NULL
    bool every_output;      // otherwise the first mismatch ends the hearing
    bool is_hasty;          // as in DiffOptions
    int64_t deadline;       // in monotonic microseconds
} Hearing;

// A finding for each output, in `arena`. One still in doubt when the hearing ends is `timeout`.
Finding *judge(Arena *arena, const Hearing *hearing);
