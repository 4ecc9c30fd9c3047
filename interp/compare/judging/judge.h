// Tells a difference that rounding explains from one that it does not. docs/verdicts.md has the
// method.
#pragma once

#include "interp/compare/judging/known_ties.h"
#include "interp/compare/verdict.h"

// How freely a request may change the known ties.
typedef enum {
    TIES_OPEN,    // whenever that fits better
    TIES_REVISED, // only to avoid a mismatch
    TIES_PINNED,
} TieStage;

typedef struct {
    Playback *playback;     // recorded
    Playback *other;        // the same, when the other side is a program; else NULL
    const Samples *samples; // by output; only the numbers that both sides have are compared
    mpq_srcptr from;        // the time at which to start comparing, or NULL
    double tolerance_db;    // unless it is NaN, the level of the difference alone decides
    bool every_output;      // otherwise the first mismatch ends the request
    bool is_exact;          // the other side is the precise run
    bool is_hasty;          // as in DiffOptions
    int64_t deadline;       // in monotonic microseconds
    KnownTies *known_ties;  // the request starts from them, and leaves its own there
    TieStage stage;
} JudgeRequest;

// A finding for each output, in `arena`. One still in doubt when the request ends is `timeout`.
Finding *judge(Arena *arena, const JudgeRequest *request);
