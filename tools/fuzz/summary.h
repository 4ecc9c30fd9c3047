// A campaign as people and scripts read it.
#pragma once

#include "tools/fuzz/campaign.h"
#include "tools/io/terminal.h"

// What stderr shows while a campaign runs: each new file, and the counts so far, as a bar on a
// terminal and as a line now and then elsewhere.
typedef struct {
    const Plan *plan;
    Progress progress;
    GHashTable *announced; // causes
    double next_line;      // seconds
} Monitor;

// `arena` must not be one that the campaign uses.
Monitor monitor_start(Arena *arena, const Plan *plan);
// A CampaignWatcher, whose data is a Monitor.
void monitor_update(const Tally *tally, void *data);
void monitor_finish(Monitor *monitor, const Tally *tally);

// As in "1 case" and "2 cases".
void append_amount(GString *out, int64_t count, const char *noun);

// Each appends to `out`. The text has no timing, so it repeats with the campaign.
void summary_text(const Plan *plan, const Tally *tally, GString *out);
void summary_json(const Plan *plan, const Tally *tally, GString *out);
void summary_junit(const Plan *plan, const Tally *tally, GString *out);
