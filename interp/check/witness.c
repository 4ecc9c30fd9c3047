#include "interp/check/witness.h"

#include "interp/check/narrowing.h"
#include "interp/recording.h"
#include "interp/stimuli/replay.h"

#include <time.h>

// Each round tries all that is still open for more ticks: smoothed controls need time to arrive.
static const struct {
    int64_t ticks;
    uint32_t random_scenarios;
} ROUNDS[] = {{16, 24}, {1024, 48}, {65536, 24}};

enum { LARGEST_STRIDE = 1024, NARROWED_RISKS = 3 };

typedef struct {
    const Program *program;
    const Typing *typing;
    const GArray *findings;
    const char *const *options;
    GHashTable *finding_at; // from a node, for the findings that have no witness yet
    size_t open_count;
    double deadline;
    int64_t ticks; // of this round
} Search;

// Processor time, so that a busy machine finds the same witnesses.
static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static bool goes_on(const Search *search) {
    return search->open_count > 0 && now() < search->deadline &&
           !deadline_has_passed(search->typing->settings->deadline);
}

static bool is_open(const Finding *finding) {
    return !finding->diagnostic->witness && !g_array_index(finding->risks, Risk, 0).is_unbounded;
}

static Finding *finding_in(const Search *search, const Block *blocks, const Finding *wanted) {
    const Graph *graph = search->program->graph;
    for (size_t output = 0; output < graph->outputs->len; output++) {
        const Block *block = &blocks[output];
        size_t width = output_width(graph, output);
        for (size_t i = 0; block->taints && i < block->count * width; i++) {
            Finding *finding =
                block->taints[i]
                    ? g_hash_table_lookup(search->finding_at,
                                          GUINT_TO_POINTER(taint_node(block->taints[i])))
                    : NULL;
            if (finding && is_open(finding) && (!wanted || finding == wanted)) {
                return finding;
            }
        }
    }
    return NULL;
}

// The first open finding that the scenario triggers within its ticks, which become just enough for
// that; or only `wanted`. A run that fails is no fault of the program, so its errors are dropped.
static Finding *run_scenario(const Search *search, Scenario *scenario, const Finding *wanted) {
    const Graph *graph = search->program->graph;
    Context *context = graph->context;
    Context before = *context;
    guint reported = context->diagnostics->len;
    g_autoptr(Arena) arena = arena_new();
    StimulusSpec spec = scenario_spec(arena, scenario);
    Run run = run_of_outputs(arena, graph, stimulus_open(arena, graph, &spec));
    Block *blocks = ARENA_NEW(arena, Block, run.tap_count);
    g_autoptr(Engine) engine =
        run.stimulus ? program_open(search->program, ENGINE_DEFAULT, &run) : NULL;
    Finding *found = NULL;
    for (int64_t done = 0; engine && !found && done < scenario->ticks && goes_on(search);) {
        int64_t stride = MIN(CLAMP(done, 1, LARGEST_STRIDE), scenario->ticks - done);
        if (!engine->advance(engine, stride, blocks)) {
            break;
        }
        done += stride;
        found = finding_in(search, blocks, wanted);
        scenario->ticks = found ? done : scenario->ticks;
    }
    g_ptr_array_set_size(context->diagnostics, (gint)reported);
    *context = before;
    return found;
}

// Leaves alone each range of controls that the finding does not need, halving those that it does.
static void simplify(Arena *arena, const Search *search, Scenario *scenario, const Finding *finding,
                     size_t first, size_t count) {
    Scenario simpler = scenario_without(arena, *scenario, first, count);
    if (simpler.changes->len == scenario->changes->len ||
        (goes_on(search) && run_scenario(search, &simpler, finding))) {
        *scenario = simpler;
    } else if (count > 1) {
        simplify(arena, search, scenario, finding, first, count / 2);
        simplify(arena, search, scenario, finding, first + count / 2, count - count / 2);
    }
}

static void record_witness(Search *search, Scenario scenario, Finding *finding) {
    g_autoptr(Arena) scratch = arena_new();
    Arena *arena = search->program->graph->context->arena;
    simplify(scratch, search, &scenario, finding, 0, scenario.controls->len);
    StimulusSpec spec = scenario_spec(scratch, &scenario);
    finding->diagnostic->witness = witness_options(arena, search->options, &spec, scenario.ticks);
    search->open_count--;
}

static void try_scenario(Search *search, Scenario scenario) {
    while (goes_on(search)) {
        scenario.ticks = search->ticks;
        Finding *finding = run_scenario(search, &scenario, NULL);
        if (!finding) {
            return;
        }
        record_witness(search, scenario, finding);
    }
}

static void try_numbered(Search *search, uint32_t first, uint32_t end) {
    for (uint32_t number = first; number < end && goes_on(search); number++) {
        g_autoptr(Arena) arena = arena_new();
        try_scenario(search, scenario_numbered(arena, search->typing, number));
    }
}

// What narrowing leaves free stays as in scenario 0, or as in a scenario that makes sound.
static void try_narrowed(Search *search, const Finding *finding) {
    for (size_t attempt = 0; attempt < 4 * (size_t)MIN(finding->risks->len, NARROWED_RISKS);
         attempt++) {
        g_autoptr(Arena) arena = arena_new();
        Scenario scenario =
            scenario_numbered(arena, search->typing, attempt & 2 ? SOUNDING_SCENARIO : 0);
        const Risk *risk = &g_array_index(finding->risks, Risk, attempt / 4);
        if (is_open(finding) && goes_on(search) &&
            narrow_scenario(arena, search->typing, risk, attempt & 1, &scenario)) {
            try_scenario(search, scenario);
        }
    }
}

static void index_findings(Search *search) {
    for (size_t i = 0; i < search->findings->len; i++) {
        Finding *finding = &g_array_index(search->findings, Finding, i);
        search->open_count += is_open(finding);
        for (size_t j = 0; j < finding->risks->len && is_open(finding); j++) {
            NodeId node = g_array_index(finding->risks, Risk, j).node;
            g_hash_table_insert(search->finding_at, GUINT_TO_POINTER(node), finding);
        }
    }
}

void search_witnesses(const Program *program, const Typing *typing, const GArray *findings,
                      const char *const *options, double seconds) {
    g_autoptr(GHashTable) finding_at = g_hash_table_new(NULL, NULL);
    Search search = {program, typing, findings, options, finding_at, 0, now() + seconds, 0};
    index_findings(&search);
    for (size_t round = 0; round < G_N_ELEMENTS(ROUNDS); round++) {
        search.ticks = ROUNDS[round].ticks;
        try_numbered(&search, 0, scenario_count(program->graph, 0));
        for (size_t i = 0; i < findings->len && goes_on(&search); i++) {
            try_narrowed(&search, &g_array_index(findings, Finding, i));
        }
        try_numbered(&search, BOUNDARY_SCENARIOS,
                     scenario_count(program->graph, ROUNDS[round].random_scenarios));
    }
}
