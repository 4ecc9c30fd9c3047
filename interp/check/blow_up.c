#include "interp/check/blow_up.h"

#include "interp/check/growth.h"
#include "interp/check/numbered_scenarios.h"
#include "semantics/signal/constancy.h"

// Estimates of growth count as in Algebra's work, and runs in nodes times ticks: first those of
// settings that should blow up, and then those of settings that just might.
static const double GROWTH_WORK = 1.5e6, LIKELY_WORK = 6e8, BLIND_WORK = 4e7;
// From the least double to past the greatest, a signal grows by e to this power.
static const double E_FOLDS = 1500;
enum {
    BLOCK = 512,
    SETTLING = 16384,
    START_TICKS = 1024,
    BLIND_TICKS = 16384,
    OTHER_SCENARIOS = 4,
    MOST_WATCHED = 64
};

typedef struct {
    Arena *arena;
    const Graph *graph;
    const Steady *steady;
    GArray *watched; // of const Gap *: the loops that may be to blame
    double work;     // that is left
} Search;

static bool goes_on(const Search *search) {
    return search->work > 0 && !context_is_stopped(search->graph->context);
}

static size_t first_excess(const Block *block, size_t width) {
    size_t i = 0;
    while (i < block->count * width && fabs(block->values[i]) <= BLOW_UP_LEVEL) {
        i++;
    }
    return i < block->count * width ? i : SIZE_MAX;
}

static size_t width_of(const Graph *graph, NodeId id) {
    return (size_t)shape_width(graph_node(graph, id)->shape);
}

// A loop that an undefined operation fills with NaN is a hazard, and has not blown up.
static const Gap *first_to_blow(const Search *search, const NodeId *taps, const Block *blocks,
                                bool *is_spoilt) {
    const Gap *first = NULL;
    double earliest = INFINITY;
    for (guint i = 0; i < search->watched->len; i++) {
        size_t width = width_of(search->graph, taps[i]);
        size_t at = is_spoilt[i] ? SIZE_MAX : first_excess(&blocks[i], width);
        if (at == SIZE_MAX) {
            continue;
        }
        is_spoilt[i] = !isfinite(blocks[i].values[at]) && blocks[i].taints && blocks[i].taints[at];
        if (!is_spoilt[i] && (double)at / (double)(blocks[i].count * width) < earliest) {
            earliest = (double)at / (double)(blocks[i].count * width);
            first = g_array_index(search->watched, const Gap *, i);
        }
    }
    return first;
}

// Completes `found` if a loop passes the level within `ticks` of its scenario, and then an output.
static bool blows_up(Search *search, int64_t ticks, BlowUp *found) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = search->graph;
    size_t loops = search->watched->len;
    NodeId *taps = ARENA_NEW(arena, NodeId, loops + graph->outputs->len);
    for (size_t i = 0; i < loops + graph->outputs->len; i++) {
        taps[i] = i < loops ? g_array_index(search->watched, const Gap *, i)->node
                            : graph_output(graph, i - loops)->node;
    }
    Run run = {.graph = graph, .taps = taps, .tap_count = loops + graph->outputs->len};
    g_autoptr(Engine) engine = play_isolated(arena, run, scenario_spec(arena, &found->scenario));
    Block *blocks = ARENA_NEW(arena, Block, run.tap_count);
    bool *is_spoilt = ARENA_NEW(arena, bool, loops);
    search->work -= (double)START_TICKS * graph->count;
    while (engine && found->scenario.ticks < ticks && search->work > 0 &&
           engine->advance(engine, BLOCK, blocks)) {
        found->scenario.ticks += BLOCK;
        search->work -= (double)BLOCK * graph->count;
        if (!found->gap && (found->gap = first_to_blow(search, taps, blocks, is_spoilt))) {
            // An output that is muted shows it only once the loop has overflowed.
            ticks = MAX(ticks, 32 * found->scenario.ticks);
        }
        for (size_t i = 0; found->gap && i < graph->outputs->len; i++) {
            size_t at = first_excess(&blocks[loops + i], width_of(graph, taps[loops + i]));
            if (at != SIZE_MAX) {
                found->output = i;
                found->value = blocks[loops + i].values[at];
                return true;
            }
        }
    }
    return false;
}

// Noise goes in where it may. Each control stays where `given` has it, unless that is NULL or NaN,
// or else where the numbered scenario starts it.
static const BlowUp *try_scenario(Search *search, uint32_t number, const double *given,
                                  int64_t ticks) {
    const Graph *graph = search->graph;
    Typing typing = {graph, &graph->context->settings, NULL};
    Scenario scenario = scenario_numbered(search->arena, &typing, number);
    for (size_t i = 0; i < graph->inputs->len; i++) {
        const Input *input = graph_input(graph, i);
        Interval range = scenario_range(&typing, graph_node(graph, input->node));
        if (input->has_range || (range.low <= -1 && range.high >= 1 && !range.whole)) {
            scenario.inputs[i] = "noise";
        }
    }
    double *setting = default_setting(search->arena, graph);
    for (guint i = 0; i < scenario.changes->len; i++) {
        ControlChange change = g_array_index(scenario.changes, ControlChange, i);
        setting[change.control] = change.tick ? setting[change.control] : change.value;
    }
    g_array_set_size(scenario.changes, 0);
    for (size_t i = 0; i < graph->controls->len; i++) {
        setting[i] = given && !isnan(given[i]) ? given[i] : setting[i];
        if (!isnan(setting[i])) {
            scenario_set(&scenario, i, setting[i], 0);
        }
    }
    BlowUp found = {.setting = setting, .scenario = scenario};
    return blows_up(search, ticks, &found) ? arena_copy(search->arena, &found, sizeof found) : NULL;
}

// The other controls may mute or bypass the loop at their defaults.
static const BlowUp *try_setting(Search *search, const Growth *growth, const double *setting,
                                 double rate) {
    int64_t ticks = SETTLING + (int64_t)(E_FOLDS / 16 / rate);
    double *whole =
        arena_copy(search->arena, setting, search->graph->controls->len * sizeof *setting);
    const BlowUp *found = try_scenario(search, SOUNDING_SCENARIO, setting, ticks);
    for (guint i = 0; i < growth->controls->len; i++) {
        size_t control = g_array_index(growth->controls, Coordinate, i).index;
        whole[control] = control_value(search->graph, setting, control);
    }
    bool has_others =
        growth->controls->len < search->graph->controls->len && growth->loop->is_time_invariant;
    for (uint32_t other = 0; !found && has_others && other < OTHER_SCENARIOS && goes_on(search);
         other++) {
        found =
            try_scenario(search, other < 2 ? 2 - other : BOUNDARY_SCENARIOS + other, whole, ticks);
    }
    return found;
}

static bool is_suspect(const Graph *graph, const Gap *gap) {
    return gap->loop && !graph_node(graph, gap->node)->in_generator &&
           (gap->kind != GAP_NONE || graph->context->settings.precision == PRECISION_SINGLE);
}

// The growth of a loop whose coefficients vary is a poor guess, so it gets a small share.
static const BlowUp *try_fastest_growth(Search *search, const GArray *suspects, double effort) {
    Growth growth = growth_new(search->arena, search->graph, search->steady);
    double left = effort * LIKELY_WORK;
    double left_for_guesses = effort * BLIND_WORK;
    const BlowUp *found = NULL;
    for (guint i = 0;
         !found && i < suspects->len && (double)growth.work < 4 * effort * GROWTH_WORK &&
         !context_is_stopped(search->graph->context);
         i++) {
        const Gap *gap = g_array_index(suspects, const Gap *, i);
        growth_look_at(search->arena, &growth, gap->loop);
        double *setting = default_setting(search->arena, search->graph);
        double rate = growth_maximize(
            &growth, gap->suspect, (int64_t)(effort * GROWTH_WORK / sqrt(suspects->len)), setting);
        double *budget = gap->loop->is_time_invariant ? &left : &left_for_guesses;
        if (rate >= LEAST_GROWTH && *budget > 0) {
            g_array_prepend_val(search->watched, gap);
            search->work = *budget;
            found = try_setting(search, &growth, setting, rate);
            *budget = search->work;
            g_array_remove_index(search->watched, 0);
        }
    }
    return found;
}

const BlowUp *find_blow_up(Arena *arena, const Graph *graph, const StabilityProof *proof,
                           double effort) {
    static const uint32_t FIRST_SCENARIOS[] = {SOUNDING_SCENARIO, 2, 1};
    Search search = {arena, graph, proof->steady, arena_array(arena, sizeof(const Gap *)), 0};
    GArray *suspects = arena_array(arena, sizeof(const Gap *));
    bool has_open_loop = false;
    for (size_t i = 0; i < proof->gap_count; i++) {
        const Gap *gap = &proof->gaps[i];
        if (is_suspect(graph, gap)) {
            g_array_append_val(suspects, gap);
            has_open_loop |= gap->kind != GAP_NONE;
        }
    }
    g_array_append_vals(search.watched, suspects->data, MIN(suspects->len, MOST_WATCHED));
    const BlowUp *found = suspects->len ? try_fastest_growth(&search, suspects, effort) : NULL;
    search.work = effort * BLIND_WORK;
    uint32_t scenarios = graph->controls->len ? (uint32_t)(16 * effort) : 1;
    int64_t ticks = (int64_t)(BLIND_TICKS * (graph->controls->len ? sqrt(effort) : 8 * effort));
    for (uint32_t i = 0; !found && has_open_loop && i < scenarios && goes_on(&search); i++) {
        uint32_t number =
            i < G_N_ELEMENTS(FIRST_SCENARIOS) ? FIRST_SCENARIOS[i] : BOUNDARY_SCENARIOS + i;
        found = try_scenario(&search, number, NULL, ticks);
    }
    return found;
}
