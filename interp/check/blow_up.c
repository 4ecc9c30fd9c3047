#include "interp/check/blow_up.h"

#include "interp/check/growth.h"
#include "interp/check/numbered_scenarios.h"
#include "interp/recording.h"
#include "interp/stream/stream.h"
#include "interp/work.h"

// Estimates of growth count as in Algebra's work, and runs in nodes times ticks: first those of
// settings that should blow up, and then those of settings that just might.
static const double GROWTH_WORK = 1.5e6, AIMED_WORK = 6e8, BLIND_WORK = 4e7;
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
    const StabilityProof *proof;
    GArray *watched; // of const Gap *: the loops that may be to blame
    double work;     // that is left
} Hunt;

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
static const Gap *first_to_blow(const Hunt *hunt, const NodeId *taps, const Block *blocks,
                                bool *is_spoilt) {
    const Gap *first = NULL;
    double earliest = INFINITY;
    for (guint i = 0; i < hunt->watched->len; i++) {
        size_t width = width_of(hunt->graph, taps[i]);
        size_t at = is_spoilt[i] ? SIZE_MAX : first_excess(&blocks[i], width);
        if (at == SIZE_MAX) {
            continue;
        }
        is_spoilt[i] = !isfinite(blocks[i].values[at]) && blocks[i].taints && blocks[i].taints[at];
        if (!is_spoilt[i] && (double)at / (double)(blocks[i].count * width) < earliest) {
            earliest = (double)at / (double)(blocks[i].count * width);
            first = g_array_index(hunt->watched, const Gap *, i);
        }
    }
    return first;
}

// Fills `found` if a loop passes the level within `ticks`, and then an output does.
static bool blows_up(Hunt *hunt, const Scenario *scenario, int64_t ticks, BlowUp *found) {
    g_autoptr(Arena) arena = arena_new();
    Graph graph = *hunt->graph;
    graph.context =
        arena_own(arena, context_new(&graph.context->settings), (GDestroyNotify)context_free);
    *found = (BlowUp){.stimulus = scenario_spec(hunt->arena, &graph, scenario)};
    size_t loops = hunt->watched->len;
    NodeId *taps = ARENA_NEW(arena, NodeId, loops + graph.outputs->len);
    for (size_t i = 0; i < loops + graph.outputs->len; i++) {
        taps[i] = i < loops ? g_array_index(hunt->watched, const Gap *, i)->node
                            : graph_output(&graph, i - loops)->node;
    }
    Run run = {.graph = &graph,
               .stimulus = stimulus_open(arena, &graph, &found->stimulus),
               .taps = taps,
               .tap_count = loops + graph.outputs->len};
    g_autoptr(Engine) engine = run.stimulus && check_work(&run) ? stream_open(&run) : NULL;
    Block *blocks = ARENA_NEW(arena, Block, run.tap_count);
    bool *is_spoilt = ARENA_NEW(arena, bool, loops);
    hunt->work -= (double)START_TICKS * graph.count;
    while (engine && found->ticks < ticks && hunt->work > 0 &&
           engine->advance(engine, BLOCK, blocks)) {
        found->ticks += BLOCK;
        hunt->work -= (double)BLOCK * graph.count;
        if (!found->gap && (found->gap = first_to_blow(hunt, taps, blocks, is_spoilt))) {
            // An output that is muted shows it only once the loop has overflowed.
            ticks = MAX(ticks, 32 * found->ticks);
        }
        for (size_t i = 0; found->gap && i < graph.outputs->len; i++) {
            size_t at = first_excess(&blocks[loops + i], width_of(&graph, taps[loops + i]));
            if (at != SIZE_MAX) {
                found->output = i;
                found->value = blocks[loops + i].values[at];
                return true;
            }
        }
    }
    return false;
}

// The plain scenario has noise going in and the buttons held.
static Scenario scenario_at(const Hunt *hunt, uint32_t number, const double *setting) {
    Typing typing = {hunt->graph, &hunt->graph->context->settings, NULL};
    Scenario scenario = scenario_numbered(hunt->arena, &typing, number);
    for (size_t i = 0; i < hunt->graph->inputs->len; i++) {
        Interval range =
            scenario_range(&typing, graph_node(hunt->graph, graph_input(hunt->graph, i)->node));
        if (graph_input(hunt->graph, i)->has_range ||
            (range.low <= -1 && range.high >= 1 && !range.whole)) {
            scenario.inputs[i] = "noise";
        }
    }
    for (size_t i = 0; i < hunt->graph->controls->len; i++) {
        bool is_set = setting && !isnan(setting[i]);
        scenario.gestures[i] = (Gesture){is_set ? setting[i] : scenario.gestures[i].first, NAN, 0};
    }
    return scenario;
}

static const BlowUp *try_scenario(Hunt *hunt, Scenario scenario, int64_t ticks) {
    BlowUp found;
    if (!blows_up(hunt, &scenario, ticks, &found)) {
        return NULL;
    }
    double *setting = ARENA_NEW(hunt->arena, double, hunt->graph->controls->len);
    for (size_t i = 0; i < hunt->graph->controls->len; i++) {
        setting[i] = scenario.gestures[i].first;
    }
    found.setting = setting;
    return arena_copy(hunt->arena, &found, sizeof found);
}

// The other controls may mute or bypass the loop at their defaults.
static const BlowUp *try_setting(Hunt *hunt, const Growth *growth, const double *setting,
                                 double rate) {
    int64_t ticks = SETTLING + (int64_t)(E_FOLDS / 16 / rate);
    double *whole = arena_copy(hunt->arena, setting, hunt->graph->controls->len * sizeof *setting);
    const BlowUp *found = try_scenario(hunt, scenario_at(hunt, SOUNDING_SCENARIO, setting), ticks);
    for (guint i = 0; i < growth->controls->len; i++) {
        size_t control = g_array_index(growth->controls, size_t, i);
        whole[control] =
            isnan(whole[control]) ? graph_control(hunt->graph, control)->init : whole[control];
    }
    bool has_others =
        growth->controls->len < hunt->graph->controls->len && growth->loop->is_time_invariant;
    for (uint32_t other = 0; !found && has_others && other < OTHER_SCENARIOS && hunt->work > 0;
         other++) {
        found = try_scenario(
            hunt, scenario_at(hunt, other < 2 ? 2 - other : BOUNDARY_SCENARIOS + other, whole),
            ticks);
    }
    return found;
}

static bool is_suspect(const Hunt *hunt, const Gap *gap) {
    return gap->loop && !graph_node(hunt->graph, gap->node)->in_generator &&
           (gap->kind != GAP_NONE || hunt->graph->context->settings.precision == PRECISION_SINGLE);
}

// The growth of a loop whose coefficients vary is a poor guess, so it gets a small share.
static const BlowUp *aim_at_loops(Hunt *hunt, const GArray *suspects, double effort) {
    Growth growth = growth_new(hunt->arena, hunt->graph, hunt->proof->steady);
    double *setting = ARENA_NEW(hunt->arena, double, hunt->graph->controls->len);
    double left = effort * AIMED_WORK;
    double left_for_guesses = effort * BLIND_WORK;
    const BlowUp *found = NULL;
    for (guint i = 0; !found && i < suspects->len && (double)growth.work < 4 * effort * GROWTH_WORK;
         i++) {
        const Gap *gap = g_array_index(suspects, const Gap *, i);
        growth_look_at(hunt->arena, &growth, gap->loop);
        double rate = growth_maximize(
            &growth, gap->suspect, (int64_t)(effort * GROWTH_WORK / sqrt(suspects->len)), setting);
        double *purse = gap->loop->is_time_invariant ? &left : &left_for_guesses;
        if (rate >= LEAST_GROWTH && *purse > 0) {
            g_array_prepend_val(hunt->watched, gap);
            hunt->work = *purse;
            found = try_setting(hunt, &growth, setting, rate);
            *purse = hunt->work;
            g_array_remove_index(hunt->watched, 0);
        }
    }
    return found;
}

const BlowUp *find_blow_up(Arena *arena, const Graph *graph, const StabilityProof *proof,
                           double effort) {
    static const uint32_t FIRST_SCENARIOS[] = {SOUNDING_SCENARIO, 2, 1};
    Hunt hunt = {arena, graph, proof, arena_array(arena, sizeof(const Gap *)), 0};
    GArray *suspects = arena_array(arena, sizeof(const Gap *));
    bool has_open_loop = false;
    for (size_t i = 0; i < proof->gap_count; i++) {
        const Gap *gap = &proof->gaps[i];
        if (is_suspect(&hunt, gap)) {
            g_array_append_val(suspects, gap);
            has_open_loop |= gap->kind != GAP_NONE;
        }
        if (is_suspect(&hunt, gap) && hunt.watched->len < MOST_WATCHED) {
            g_array_append_val(hunt.watched, gap);
        }
    }
    const BlowUp *found = suspects->len ? aim_at_loops(&hunt, suspects, effort) : NULL;
    hunt.work = effort * BLIND_WORK;
    uint32_t scenarios = graph->controls->len ? (uint32_t)(16 * effort) : 1;
    int64_t ticks = (int64_t)(BLIND_TICKS * (graph->controls->len ? sqrt(effort) : 8 * effort));
    for (uint32_t i = 0; !found && has_open_loop && i < scenarios && hunt.work > 0; i++) {
        found = try_scenario(&hunt,
                             scenario_at(&hunt,
                                         i < G_N_ELEMENTS(FIRST_SCENARIOS) ? FIRST_SCENARIOS[i]
                                                                           : BOUNDARY_SCENARIOS + i,
                                         NULL),
                             ticks);
    }
    return found;
}
