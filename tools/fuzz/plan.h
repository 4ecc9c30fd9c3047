// Which cases a campaign has, and how each batch of them is compiled.
#pragma once

#include "tools/diff/diff_options.h"

typedef struct {
    const DiffOptions *options; // its first configuration is the plainest
    uint64_t seed;
    int64_t cases;         // of all the shards together; INT64_MAX for no limit
    double seconds;        // 0 for no limit
    int64_t shard, shards; // this one has the batches whose number is `shard` modulo `shards`
    const char *folder;
    unsigned features; // as in a Lab
    bool is_syntax_only;
    GArray *variations; // of Config: those that the compiler offers
} Plan;

typedef struct {
    uint64_t number;
    int64_t first_case;
    size_t count; // 0 after the last
} BatchPlan;

// The shard's own batches, counted from 0.
BatchPlan plan_batch(const Plan *plan, int64_t index);
// An array of Config, from the plainest: all that a campaign would use.
GArray *plan_variations(Arena *arena, const DiffOptions *options);
Config plan_config(const Plan *plan, uint64_t batch);
bool config_is_vectorised(const Config *config);
// An array of Config, from the plainest to `config` itself.
GArray *plan_fallbacks(Arena *arena, const Plan *plan, const Config *config);
