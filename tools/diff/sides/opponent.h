// The other side of a comparison.
#pragma once

#include "tools/diff/diff_options.h"
#include "tools/diff/judging/judge.h"
#include "tools/diff/sides/child.h"

typedef struct {
    Samples *samples; // for each output of the reference; NULL when there is nothing to compare
    Playback *other;  // when the samples are a program's that we ran
} Answer;

// The site's arena owns it.
typedef struct Opponent Opponent;
struct Opponent {
    // Plays a recorded playback. With a setback, the answer may still hold the first samples.
    Setback (*answer)(Opponent *opponent, Playback *playback, Answer *answer);
    const char *faust_text;   // that a compiler was given
    const char *const *flags; // likewise; may be NULL
    const GArray *remarks;    // of Remark, or NULL
    bool has_float_controls;  // at any precision, once one of them is set
    int64_t ticks_per_change; // if above 1, controls can change only at its multiples
    const Config *config;     // if it is not the one that was asked for; else NULL
};

// What each constructor is given. Each sets `*opponent` unless it has a setback; if it rejects the
// program, that is `compiler-rejects`.
typedef struct {
    const Site *site;
    const DiffOptions *options;
    const Config *config;
    const Program *program;     // NULL if the reference rejects it: only the setback is then of use
    const GPtrArray *playbacks; // recorded
} Match;

// `source` is the program's text, if that is Faust.
Setback compiler_opponent(const Match *match, const char *path, const char *source,
                          Opponent **opponent);
Setback program_opponent(const Match *match, const Program *other, Opponent **opponent);
Setback exact_opponent(const Match *match, Opponent **opponent);

// A CSV or audio file of the outputs, from time 0.
typedef struct Recording Recording;
// NULL after reporting an error. The context owns the result.
Recording *recording_read(Context *context, const char *path, size_t outputs);
// The length of the longest run of `graph` that the recording covers.
int64_t recording_ticks(const Recording *recording, const Graph *graph);
Setback recording_opponent(const Match *match, const Recording *recording, Opponent **opponent);

// A mismatch, unless both sides have as many of these things.
Setback compare_counts(Arena *arena, const char *things, size_t ours, size_t theirs);
// The first error of `failed` as a setback: `unsupported` if it is that,
// else `rejection`. Errors of usage are passed on to `context`. Clears the errors of `failed`.
Setback failure_of(Context *context, Context *failed, Verdict rejection);
