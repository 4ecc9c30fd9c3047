// Some cases, generated and compared in one program. Only the failures are kept, since thousands of
// batches may wait for a triage, and a large process is slow to start a compiler.
#pragma once

#include "tools/fuzz/plan.h"
#include "tools/fuzz/triage/cause.h"

// A case that failed, and has not been shrunk.
typedef struct {
    FailedCase failure;
    int64_t number;   // in the campaign
    const char *text; // of a syntax case, which has no specimen; else NULL
} Suspect;

typedef struct {
    Arena *arena; // owns the batch
    int64_t verdicts[VERDICT_COUNT];
    int64_t unjudged;
    int64_t syntax_checks; // the syntax cases that were judged beside the batch's own
    GArray *suspects;      // from the simplest
} Batch;

// It steers round the cases that have all the words of one of `telltales`.
Batch *batch_run(const Examiner *examiner, const Plan *plan, BatchPlan which,
                 const GPtrArray *telltales);
void batch_free(Batch *batch);
