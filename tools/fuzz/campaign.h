// Runs a plan on several threads, sharing their time between finding failures and shrinking them.
#pragma once

#include "tools/fuzz/triage/triage.h"

typedef enum { END_NOT_YET, END_OF_CASES, END_OF_TIME, END_BY_SIGNAL, END_BY_ERROR } End;

typedef struct {
    End end;
    double seconds;
    int64_t cases; // judged
    int64_t verdicts[VERDICT_COUNT];
    int64_t unjudged, syntax_checks;
    int64_t suspects, fates[FATE_COUNT];
    const GArray *discoveries; // as discoveries_list gives them
} Tally;

// Called on the caller's thread, several times a second.
typedef void (*CampaignWatcher)(const Tally *tally, void *data);

// Reports errors to `context`, which owns what the tally points to.
Tally campaign_run(Context *context, Plan *plan, CampaignWatcher watcher, void *data);

// The suspects that no triage has reached.
int64_t tally_waiting(const Tally *tally);
