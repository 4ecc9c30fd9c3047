#include "tools/fuzz/plan.h"

// The first batches are small, so that a short campaign still has a variety of them.
enum { SMALL_BATCHES = 8, SMALL_BATCH = 50, FULL_BATCH = 300 };

// Flags that change the code, beyond those of --matrix.
static const char *const EXTRA_FLAGS[] = {"-exp10", "-mapp"};

static int64_t first_case_of(int64_t batch) {
    return MIN(batch, SMALL_BATCHES) * SMALL_BATCH + MAX(batch - SMALL_BATCHES, 0) * FULL_BATCH;
}

BatchPlan plan_batch(const Plan *plan, int64_t index) {
    int64_t number = index * plan->shards + plan->shard;
    int64_t first = MIN(first_case_of(number), plan->cases);
    int64_t end = MIN(first_case_of(number + 1), plan->cases);
    return (BatchPlan){(uint64_t)number, first, (size_t)(end - first)};
}

GArray *plan_variations(Arena *arena, const DiffOptions *options) {
    GArray *configs = arena_array(arena, sizeof(Config));
    config_variations(arena, options->configs[0], configs);
    g_array_append_vals(configs, options->configs + 1, (guint)options->config_count - 1);
    for (size_t i = 0; i < G_N_ELEMENTS(EXTRA_FLAGS); i++) {
        Config config = config_with(arena, options->configs[0], EXTRA_FLAGS[i]);
        g_array_append_val(configs, config);
    }
    return configs;
}

// The first batches have the plainest, whose faults need no flag to show. So do many later ones,
// since half of the variations vectorise, which doubles the C compiler's work.
Config plan_config(const Plan *plan, uint64_t batch) {
    const GArray *configs = plan->variations;
    guint32 words[] = {(guint32)batch, (guint32)plan->seed};
    g_autoptr(GRand) random = g_rand_new_with_seed_array(words, G_N_ELEMENTS(words));
    bool is_plain = batch < SMALL_BATCHES / 2 || g_rand_int_range(random, 0, 5) < 2;
    return g_array_index(configs, Config,
                         is_plain ? 0 : g_rand_int_range(random, 0, (gint32)configs->len));
}

static void add_distinct(Arena *arena, GArray *configs, Config config) {
    for (size_t i = 0; i < configs->len; i++) {
        if (g_str_equal(config_text(arena, &g_array_index(configs, Config, i)),
                        config_text(arena, &config))) {
            return;
        }
    }
    g_array_append_val(configs, config);
}

bool config_is_vectorised(const Config *config) {
    return config_has_flag(config, "-vec") || config_has_flag(config, "-omp");
}

// Every variation that vectorises is worth trying as plain -vec.
GArray *plan_fallbacks(Arena *arena, const Plan *plan, const Config *config) {
    Config base = plan->options->configs[0];
    GArray *configs = arena_array(arena, sizeof(Config));
    add_distinct(arena, configs, base);
    add_distinct(arena, configs, (Config){base.backend, config->precision, base.flags});
    if (config_is_vectorised(config)) {
        add_distinct(arena, configs, config_with(arena, base, "-vec"));
    }
    add_distinct(arena, configs, (Config){config->backend, base.precision, base.flags});
    add_distinct(arena, configs, (Config){config->backend, config->precision, base.flags});
    add_distinct(arena, configs, *config);
    return configs;
}
