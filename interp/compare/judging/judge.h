// Tells a difference that rounding explains from one that it does not. docs/verdicts.md has the
// method.
#pragma once

#include "interp/compare/judging/evidence.h"
#include "interp/compare/verdict.h"

typedef struct {
    Playback *playback;     // recorded
    Playback *other;        // the same, when the other side is a program; else NULL
    const Samples *samples; // by output; only the numbers that both sides have are compared
    mpq_srcptr from;        // the time at which to start comparing, or NULL
    double tolerance_db;    // unless it is NaN, the level of the difference alone decides
    bool every_output;      // otherwise the first mismatch ends the request
    bool is_hasty;          // as in DiffOptions
    int64_t deadline;       // in monotonic microseconds
    // Of Tie, or NULL: those that the other side has been seen to take in constant expressions,
    // which it will take under any stimulus. The request adds to them.
    GArray *known_ties;
} JudgeRequest;

// A finding for each output, in `arena`. One still in doubt when the request ends is `timeout`.
Finding *judge(Arena *arena, const JudgeRequest *request);
