#include "interp/compare/planning/plan.h"

#include "interp/compare/planning/goal_search.h"
#include "interp/work.h"

enum { SIDES = 2, LEAST_TICKS = 1024, MOST_PROBES = 200, PATIENCE = 30 };

// Operations times ticks for the standard stimuli. An input or an output costs as much as some
// operations, and starting a run as much as some ticks.
static const double WORK = 1.5e8, PRECISE_WORK = 4e6, CHANNEL_COST = 25, START_COST = 2048;
static const double LEAST_BUDGET = 16384, MOST_BUDGET = 1.5e6;
// Shares of that budget: for the run from loud to silent, for each other standard stimulus, for
// one probe, for all probes, and for what is kept of them.
static const double LONG_SHARE = 0.4, SHORT_SHARE = 0.1, PROBE_SHARE = 0.025, PROBING = 1.5,
                    KEEPING = 0.75;
// One stimulus may take this many budgets to wait for a counter or to fill a delay line.
static const double ENDURANCE = 2.5;
// A smoothed control needs about this many ticks to arrive.
static const double SETTLING = 6000;

typedef struct {
    const PlanRequest *request;
    Arena *arena;
    ScenarioMaker maker;
    StimulusPlan plan;
    GPtrArray *positions; // for each run; NULL for one whose controls move
    GArray *rates;        // of int
    double budget, latency;
    double probed, kept; // ticks so far, beyond the standard stimuli
} Planner;

static const Graph *graph_on(const PlanRequest *request, size_t side) {
    const Program *program = request->programs[side];
    return program && !program->why_no_signals ? program->graph : NULL;
}

static int rate_at(const Planner *planner, size_t index) {
    return g_array_index(planner->rates, int, index);
}

static double cost_of_tick(const Program *program) {
    const Graph *graph = program->graph;
    double cost = CHANNEL_COST * (1 + graph->inputs->len + graph->outputs->len);
    mpq_srcptr tick_rate = graph_tick_rate(graph);
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        cost += node->in_generator || node_is_constant(node) ? 0 : node_work(node, tick_rate);
    }
    // The machine of a .mmm program is slower than its signals would be.
    return program->language == LANGUAGE_MMM ? 20 * cost : cost;
}

static double budget_of(const PlanRequest *request) {
    double cost = cost_of_tick(request->programs[0]) +
                  (request->programs[1] ? cost_of_tick(request->programs[1]) : 0);
    double least = request->is_precise ? LEAST_TICKS : MIN(LEAST_BUDGET, 8 * WORK / cost);
    double budget = CLAMP((request->is_precise ? PRECISE_WORK : WORK) / cost, least, MOST_BUDGET);
    return MIN(budget,
               request->most_ticks / (double)request->rate_count / (2 + KEEPING + 2 * ENDURANCE));
}

// An export has its clocks' bounds built in.
static bool can_change_rate(const Program *program) {
    return !program ||
           (!graph_has_op(program->graph, OP_HOLD) && !graph_has_op(program->graph, OP_SAMPLE));
}

static bool wants_high_rate(const PlanRequest *request) {
    bool reads_rate = false;
    for (size_t side = 0; side < SIDES; side++) {
        reads_rate |=
            graph_on(request, side) && graph_has_op(graph_on(request, side), OP_SAMPLE_RATE);
    }
    return request->adds_high_rate && reads_rate && can_change_rate(request->programs[0]) &&
           can_change_rate(request->programs[1]);
}

static Planner planner_new(Arena *arena, const PlanRequest *request, bool is_within_full_scale) {
    const Graph *graph = request->programs[0]->graph;
    const Graph *other = request->programs[1] ? request->programs[1]->graph : NULL;
    const Settings *settings = &graph->context->settings;
    Planner planner = {.request = request,
                       .arena = arena,
                       .maker = scenario_maker_new(arena, graph, other),
                       .plan.runs = arena_array(arena, sizeof(PlannedRun)),
                       .positions = arena_pointers(arena),
                       .rates = arena_array(arena, sizeof(int)),
                       .budget = budget_of(request)};
    g_array_append_vals(planner.rates, request->sample_rates, (guint)request->rate_count);
    if (wants_high_rate(request)) {
        g_array_append_vals(planner.rates, &(int){HIGH_RATE}, 1);
    }
    bool is_unit =
        is_within_full_scale && isinf(settings->input_low) && isinf(settings->input_high);
    for (size_t side = 0; side < SIDES; side++) {
        if (graph_on(request, side)) {
            planner.plan.coverages[side] = coverage_new(
                arena, graph_on(request, side), (const int *)(void *)planner.rates->data,
                planner.rates->len, is_unit ? -1 : settings->input_low,
                is_unit ? 1 : settings->input_high);
            planner.latency = MAX(planner.latency, coverage_latency(planner.plan.coverages[side]));
        }
    }
    return planner;
}

// As coverage_measure, over both sides.
static int64_t measure(const Planner *planner, const Playback *playback) {
    g_autoptr(Arena) arena = arena_new();
    int64_t needed = 0;
    for (size_t side = 0; side < SIDES && needed >= 0; side++) {
        if (planner->plan.coverages[side] && playback->program->graph->inputs->len ==
                                                 graph_on(planner->request, side)->inputs->len) {
            const Playback *own =
                side ? playback_for_other(arena, playback, planner->request->programs[side],
                                          planner->request->partners)
                     : playback;
            int64_t ticks =
                coverage_measure(planner->plan.coverages[side], own, planner->plan.runs->len);
            needed = ticks < 0 && needed == 0 ? -1 : MAX(needed, ticks);
        }
    }
    return needed;
}

static int64_t measure_run(const Planner *planner, const PlannedRun *run) {
    g_autoptr(Arena) arena = arena_new();
    const Playback *playback = playback_new(arena, planner->request->programs[0], &run->spec,
                                            run->ticks, run->sample_rate);
    return playback ? measure(planner, playback) : -1;
}

static PlannedRun run_of(const Planner *planner, Scenario scenario, int rate) {
    return (PlannedRun){scenario_spec(planner->arena, &scenario), scenario.ticks, rate, false};
}

static void keep(Planner *planner, PlannedRun run, const double *position) {
    g_array_append_val(planner->plan.runs, run);
    g_ptr_array_add(planner->positions, (double *)position);
}

static int64_t length_of(const Planner *planner, double wanted, double share) {
    const PlanRequest *request = planner->request;
    double most = share * planner->budget;
    return request->ticks ? request->ticks
                          : request->lead_in +
                                (int64_t)MAX(MIN(wanted, most), MIN(LEAST_TICKS, planner->budget));
}

// ---- The standard stimuli

// At a rate that nobody asked for, a program may have no meaning.
static void add_standard(Planner *planner, PlannedRun run, const double *position) {
    if (measure_run(planner, &run) >= 0 || run.sample_rate != HIGH_RATE) {
        keep(planner, run, position);
    }
}

static void add_fixed(Planner *planner, Sound sound, const double *position, int64_t ticks,
                      int rate) {
    Scenario scenario = fixed_scenario(&planner->maker, sound, position, ticks);
    add_standard(planner, run_of(planner, scenario, rate), position);
}

static bool sets_a_slider(const Planner *planner, const double *position) {
    const Graph *graph = planner->maker.graph;
    bool is_set = false;
    for (size_t i = 0; i < graph->controls->len; i++) {
        is_set |= planner->maker.is_settable[i] &&
                  graph_control(graph, i)->widget != WIDGET_BUTTON && !isnan(position[i]);
    }
    return is_set;
}

static void add_standards_at(Planner *planner, int rate) {
    const ScenarioMaker *maker = &planner->maker;
    const Graph *graph = maker->graph;
    double passage = LEAST_TICKS + 2 * planner->latency;
    int64_t short_run = length_of(planner, passage + 2 * SETTLING, SHORT_SHARE);
    if (graph->inputs->len || graph->controls->len) {
        add_fixed(planner, SOUND_IMPULSE, NULL, length_of(planner, passage, SHORT_SHARE / 2), rate);
    }
    add_fixed(planner, SOUND_DYNAMICS, position_new(maker, SLIDERS_AT_DEFAULT),
              length_of(planner, INFINITY, LONG_SHARE), rate);
    for (Sliders sliders = SLIDERS_AT_LEAST; sliders <= SLIDERS_BETWEEN; sliders++) {
        const double *position = position_new(maker, sliders);
        if (sets_a_slider(planner, position)) {
            bool is_long = sliders == SLIDERS_BETWEEN;
            add_fixed(planner, is_long ? SOUND_DYNAMICS : SOUND_STEADY, position,
                      is_long ? length_of(planner, INFINITY, LONG_SHARE / 2) : short_run, rate);
        }
    }
    for (int gently = 0; graph->controls->len && gently < 2; gently++) {
        int64_t ticks = length_of(planner, passage + 8 * SETTLING, SHORT_SHARE);
        add_standard(planner, run_of(planner, moving_scenario(maker, ticks, gently), rate), NULL);
    }
    if (menu_turns(maker)) {
        int64_t ticks =
            length_of(planner, passage + SETTLING * (double)menu_turns(maker), SHORT_SHARE);
        add_standard(planner, run_of(planner, menu_scenario(maker, ticks), rate), NULL);
    }
}

// Each level is a stimulus of its own, so that its error is measured against its own signal.
static void add_levels(Planner *planner, int rate) {
    static const double GAINS[] = {0.3, 0.1, 0.03, 0.01, 0.003, 0.001, 0.0003, 0.0001};
    const double *position = position_new(&planner->maker, SLIDERS_AT_DEFAULT);
    int64_t ticks = length_of(planner, SETTLING + 2 * planner->latency, PROBE_SHARE);
    // Where even the shortest run is dear, every other level will do.
    size_t step = planner->budget * PROBE_SHARE < LEAST_TICKS ? 2 : 1;
    for (size_t i = step - 1; i < G_N_ELEMENTS(GAINS); i += step) {
        PlannedRun run =
            run_of(planner, noise_scenario(&planner->maker, GAINS[i], position, ticks), rate);
        run.is_in_sweep = true;
        add_standard(planner, run, position);
    }
}

// ---- The search

// Keeps as much of a stimulus as has news, and what that needs to reach an output.
static bool probe(Planner *planner, Sound sound, const double *position, int64_t ticks, int rate) {
    PlannedRun run = run_of(planner, fixed_scenario(&planner->maker, sound, position, ticks), rate);
    int64_t needed = measure_run(planner, &run);
    planner->probed += (double)ticks + START_COST;
    if (needed <= 0) {
        return false;
    }
    double tail = LEAST_TICKS + MIN(planner->latency, SHORT_SHARE * planner->budget);
    run.ticks = planner->request->ticks
                    ? ticks
                    : MIN(ticks, MAX(needed, planner->request->lead_in) + (int64_t)tail);
    planner->kept += (double)run.ticks;
    keep(planner, run, position);
    return true;
}

typedef struct {
    size_t side;
    Goal goal;
} Target;

// What has not been heard at all waits for the choices that lead to it.
static GArray *targets_of(Arena *arena, const Planner *planner) {
    GArray *targets = arena_array(arena, sizeof(Target));
    for (size_t side = 0; side < SIDES; side++) {
        const GArray *goals = planner->plan.coverages[side]
                                  ? coverage_goals(arena, planner->plan.coverages[side])
                                  : NULL;
        for (guint i = 0; goals && i < goals->len; i++) {
            Target target = {side, g_array_index(goals, Goal, i)};
            if (target.goal.heard_in != SIZE_MAX) {
                g_array_append_val(targets, target);
            }
        }
    }
    return targets;
}

static void search_controls(Planner *planner) {
    GRand *random = planner->maker.random;
    double probing = planner->probed + PROBING * planner->budget;
    double keeping = planner->kept + KEEPING * planner->budget;
    for (int count = 0, fruitless = 0; count < MOST_PROBES && fruitless < PATIENCE &&
                                       planner->probed < probing && planner->kept < keeping;
         count++) {
        g_autoptr(Arena) arena = arena_new();
        const GArray *targets = targets_of(arena, planner);
        if (targets->len == 0) {
            return;
        }
        Target target =
            g_array_index(targets, Target, g_rand_int_range(random, 0, (int)targets->len));
        const double *start = target.goal.heard_in < planner->positions->len
                                  ? planner->positions->pdata[target.goal.heard_in]
                                  : NULL;
        const double *position =
            position_for(&planner->maker, graph_on(planner->request, target.side),
                         target.side ? planner->request->partners : NULL, target.goal, start);
        if (position) {
            double wanted = SETTLING + MIN(target.goal.length, planner->latency);
            int64_t ticks =
                length_of(planner, wanted, target.goal.length > 0 ? 2 * SHORT_SHARE : PROBE_SHARE);
            int rate =
                rate_at(planner, (size_t)g_rand_int_range(random, 0, (int)planner->rates->len));
            fruitless = probe(planner, count % 3 == 2 ? SOUND_DYNAMICS : SOUND_STEADY, position,
                              ticks, rate)
                            ? 0
                            : fruitless + 1;
        }
    }
}

// The greatest length that an unheard delay may have, or 0.
static double longest_unheard(const Planner *planner) {
    g_autoptr(Arena) arena = arena_new();
    const GArray *targets = targets_of(arena, planner);
    double longest = 0;
    for (guint i = 0; i < targets->len; i++) {
        longest = MAX(longest, g_array_index(targets, Target, i).goal.length);
    }
    return longest;
}

// A delay is longest at one end of its sliders, and at the highest rate.
static void fill_delay_lines(Planner *planner) {
    int rate = 0;
    for (size_t i = 0; i < planner->rates->len; i++) {
        rate = MAX(rate, rate_at(planner, i));
    }
    double start = planner->probed;
    static const Sliders ORDER[] = {SLIDERS_AT_GREATEST, SLIDERS_AT_LEAST, SLIDERS_AT_DEFAULT};
    for (size_t i = 0; i < G_N_ELEMENTS(ORDER); i++) {
        Sliders sliders = ORDER[i];
        double longest = longest_unheard(planner);
        const double *position = position_new(&planner->maker, sliders);
        double left = ENDURANCE - (planner->kept + (planner->probed - start) / 4) / planner->budget;
        if (longest > 0 && left > 0 &&
            (sliders == SLIDERS_AT_DEFAULT || sets_a_slider(planner, position))) {
            probe(planner, SOUND_STEADY, position,
                  length_of(planner, SETTLING + MIN(planner->latency, 3 * longest), left), rate);
        }
    }
}

// What is left may be waiting for a counter or a slow envelope.
static void endure(Planner *planner) {
    g_autoptr(Arena) arena = arena_new();
    const GArray *targets = targets_of(arena, planner);
    bool may_come = false;
    for (guint i = 0; i < targets->len; i++) {
        Target target = g_array_index(targets, Target, i);
        may_come |= !node_is_constant(
            graph_node(graph_on(planner->request, target.side), target.goal.node));
    }
    if (may_come && !planner->request->ticks) {
        probe(planner, SOUND_DYNAMICS, position_new(&planner->maker, SLIDERS_AT_DEFAULT),
              length_of(planner, INFINITY, ENDURANCE), rate_at(planner, 0));
    }
}

StimulusPlan plan_stimuli(Arena *arena, const PlanRequest *request) {
    Planner planner = planner_new(arena, request, true);
    for (size_t i = 0; i < request->rate_count; i++) {
        add_standards_at(&planner, request->sample_rates[i]);
    }
    if (planner.rates->len > request->rate_count) {
        add_fixed(&planner, SOUND_STEADY, position_new(&planner.maker, SLIDERS_AT_DEFAULT),
                  length_of(&planner, SETTLING + 2 * planner.latency, SHORT_SHARE), HIGH_RATE);
    }
    if (request->tries_levels && has_audio_input(&planner.maker)) {
        add_levels(&planner, request->sample_rates[0]);
    }
    fill_delay_lines(&planner);
    search_controls(&planner);
    endure(&planner);
    return planner.plan;
}

int64_t plan_long_run(const PlanRequest *request) {
    return request->lead_in + (int64_t)MAX(LONG_SHARE * budget_of(request), LEAST_TICKS);
}

StimulusPlan plan_of_playbacks(Arena *arena, const PlanRequest *request,
                               const GPtrArray *playbacks) {
    Planner planner = planner_new(arena, request, false);
    for (guint i = 0; i < playbacks->len; i++) {
        const Playback *playback = playbacks->pdata[i];
        measure(&planner, playback);
        keep(&planner, (PlannedRun){*playback->spec, playback->ticks, playback->sample_rate, false},
             NULL);
    }
    return planner.plan;
}
