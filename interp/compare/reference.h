// Our side of a comparison: the program as read and run at one precision, which all the
// configurations of that precision share.
#pragma once

#include "interp/compare/opponent.h"
#include "interp/compare/planning/plan.h"
#include "interp/compare/request.h"

typedef struct {
    Context *context;       // its own
    const Program *program; // NULL if it is rejected
    Failure rejection;
} LoadedProgram;

// `arena` owns it, and `owner` takes the errors of usage.
LoadedProgram load_side(Arena *arena, Context *owner, const Settings *settings,
                        ProgramText candidate, Verdict rejection);

typedef struct {
    Context *context; // the comparison's: it owns the reference, and takes the errors of usage
    const CompareRequest *request;
    ProgramText candidate;
    Precision precision;
    LoadedProgram ours;

    bool is_part;        // reference_at_rate has made it
    GPtrArray *at_rates; // of Reference: what reference_at_rate has made

    bool has_reached_other_side; // in the last comparison or proof

    // Set by reference_run.
    bool has_run;
    Failure failure;
    // Of Reference, one for each sample rate, if a side is not the same program at all of them.
    // They are then compared in its place, and it is not run. Otherwise NULL.
    GPtrArray *parts;
    LoadedProgram theirs;       // of --against a program
    const Pairing *pairing;     // with that, if both are accepted
    const Recording *trace;     // of --against a trace
    bool adds_high_rate;        // as in PlanRequest
    int64_t lead_in;            // the ticks before --from
    StimulusPlan plan;          // without coverages, if they are not measured
    GPtrArray *playbacks;       // recorded
    GPtrArray *float_playbacks; // NULL until needed
} Reference;

Reference *reference_read(Context *context, const CompareRequest *request, ProgramText candidate,
                          Precision precision);
// The same comparison at that rate alone, with the program loaded anew.
Reference *reference_at_rate(Reference *reference, int sample_rate);
// Reads what --against names, and runs the program on every stimulus, unless that has been done.
void reference_run(Reference *reference);

// What --against or --against-expression names.
ProgramText reference_other_program(const Reference *reference);
// Those of our side, but for --against-process.
Settings reference_other_settings(const Reference *reference);
// The playbacks for a back end whose controls are floats. They are not yet recorded.
const GPtrArray *reference_float_playbacks(Reference *reference);
// The text of a Faust program, even one that is rejected; otherwise NULL.
const char *reference_faust_source(const Reference *reference);
