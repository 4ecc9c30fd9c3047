// Our side of a comparison: the program as read and run at one precision, which all the
// configurations of that precision share.
#pragma once

#include "tools/diff/comparison.h"
#include "tools/diff/sides/opponent.h"
#include "tools/diff/stimuli/plan.h"

typedef struct {
    Context *context;       // its own
    const Program *program; // NULL if it is rejected
    Setback rejection;
} Reading;

// `arena` owns it, and `owner` takes the errors of usage.
Reading reading_new(Arena *arena, Context *owner, const Settings *settings, Candidate candidate,
                    Verdict rejection);

typedef struct {
    Context *context; // the comparison's: it owns the reference, and takes the errors of usage
    const DiffOptions *options;
    Candidate candidate;
    Reading ours;

    // Set by reference_rehearse.
    bool is_rehearsed;
    Setback setback;
    Reading theirs;             // of --against a program
    const Recording *trace;     // of --against a trace
    int64_t lead_in;            // the ticks before --from
    Plan plan;                  // without coverages, if they are not measured
    GPtrArray *playbacks;       // recorded
    GPtrArray *float_playbacks; // NULL until needed
} Reference;

Reference *reference_read(Context *context, const DiffOptions *options, Candidate candidate,
                          Precision precision);
// Reads what --against names, and runs the program on every stimulus, unless that has been done.
void reference_rehearse(Reference *reference);

// What --against or --against-expression names.
Candidate reference_other_program(const Reference *reference);
// Those of our side, but for --against-process.
Settings reference_other_settings(const Reference *reference);
// The playbacks for a back end whose controls are floats. They are not yet recorded.
const GPtrArray *reference_float_playbacks(Reference *reference);
// The text of a Faust program, even one that is rejected; otherwise NULL.
const char *reference_faust_source(const Reference *reference);
