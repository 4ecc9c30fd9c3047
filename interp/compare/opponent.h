// The other side of a comparison.
#pragma once

#include "interp/compare/judging/judge.h"
#include "interp/compare/pairing.h"

typedef struct {
    Samples *samples; // for each output of the reference; NULL when there is nothing to compare
    Playback *other;  // when the samples are a program's that we ran
} Answer;

typedef struct Opponent Opponent;
struct Opponent {
    // Plays a recorded playback. With a failure, the answer may still hold the first samples.
    Failure (*answer)(Opponent *opponent, Playback *playback, Answer *answer);
    // Why a fault in this run is what the side was told to do, or NULL; may itself be NULL.
    // `findings` is NULL if there were no samples.
    const char *(*excuse)(Opponent *opponent, Playback *playback, const Finding *findings,
                          Failure failure);
    const Pairing *pairing;   // NULL if the side has no controls of its own
    bool has_float_controls;  // at any precision, once one of them is set
    int64_t ticks_per_change; // if above 1, controls can change only at its multiples
    const char *config;       // if it is not the one that was asked for; else NULL
};

// What each constructor is given. Each sets `*opponent` unless it fails; if it rejects the program,
// that is `compiler-rejects`.
typedef struct {
    Arena *arena;               // owns the opponent
    Context *context;           // takes the errors of usage
    const Program *program;     // NULL if the reference rejects it: only the failure is then of use
    const GPtrArray *playbacks; // recorded
} Match;

Failure program_opponent(const Match *match, const Program *other, const Pairing *pairing,
                         EngineChoice engine, Opponent **opponent);
Failure exact_opponent(const Match *match, Opponent **opponent);

// A CSV or audio file of the outputs, from time 0.
typedef struct Recording Recording;
// NULL after reporting an error. The context owns the result.
Recording *recording_read(Context *context, const char *path, size_t outputs);
// The length of the longest run of `graph` that the recording covers.
int64_t recording_ticks(const Recording *recording, const Graph *graph);
Failure recording_opponent(const Match *match, const Recording *recording, Opponent **opponent);

// A mismatch, unless both sides have as many of these things.
Failure compare_counts(Arena *arena, const char *things, size_t ours, size_t theirs);
// The first error of `failed` as a failure: `unsupported` if it is that,
// else `rejection`. Errors of usage are passed on to `context`. Clears the errors of `failed`.
Failure failure_of(Context *context, Context *failed, Verdict rejection);
