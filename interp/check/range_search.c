#include "interp/check/range_search.h"

#include "interp/check/numbered_scenarios.h"
#include "interp/stimuli/replay.h"
#include "interp/timeline/range_monitor.h"
#include "interp/timeline/subnormals.h"
#include "semantics/base/number_text.h"
#include "typing/intervals/rounding.h"
#include "typing/intervals/rules.h"

// Nodes times ticks of one run. A small program counts as LEAST_NODES.
static const double DECAY_WORK = 3e8, OVERFLOW_WORK = 1e7, BLOW_UP_WORK = 1e9;
enum { LEAST_NODES = 32, BURST_TICKS = 2048, MOST_HELD_INPUTS = 4, RANDOM_SCENARIOS = 4 };

// `eval` must be able to make the run again.
static int64_t ticks_for(const Graph *graph, double work) {
    return (int64_t)(MIN(work, MOST_RERUN_WORK / 2) / MAX(graph->count, LEAST_NODES)) + 1;
}

// ---- Decay

typedef enum { AT_DEFAULT, AT_LOWEST, AT_HIGHEST, FALLING_TO_ZERO } ControlPlan;

// After a faint burst, a linear loop has not far to fall.
typedef enum { LOUD, FAINT, FAINTEST } Level;
static const double LEVELS[][FAINTEST + 1] = {
    [PRECISION_DOUBLE] = {1, 1e-290, 1e-303}, [PRECISION_SINGLE] = {1, 1e-25, 1e-33}};

// A burst on the inputs and the buttons, and then silence.
typedef struct {
    Level level;
    ControlPlan controls;
    size_t held_input; // 1 + the index of one that stays up, as a clock must; or 0
} Burst;

static const char *burst_input(Arena *arena, const Typing *typing, size_t index, Burst burst) {
    const Input *input = graph_input(typing->graph, index);
    Interval range = input_assumption(typing->settings, input);
    bool is_held = burst.held_input == index + 1;
    double size = !is_held && input->kind == KIND_FLOAT
                      ? LEVELS[typing->settings->precision][burst.level]
                      : 1;
    double level = CLAMP(range.high > 0 ? size : -size, range.low, range.high);
    double rest = is_held ? level : CLAMP(0, range.low, range.high);
    return rest == level ? list_spec(arena, &level, 1, true)
                         : arena_printf(arena, "parts:step*%s/%s%s@%d", number_text(level).text,
                                        rest == 0 ? "zero" : "step*",
                                        rest == 0 ? "" : number_text(rest).text, BURST_TICKS);
}

static void add_burst_changes(Scenario *scenario, size_t index, ControlPlan plan) {
    const Control *control = &g_array_index(scenario->controls, Control, index);
    Interval range = control_range(control);
    bool falls =
        plan == FALLING_TO_ZERO || (control->widget == WIDGET_BUTTON && plan != AT_HIGHEST);
    if (interval_is_finite(range) && falls) {
        scenario_set(scenario, index, range.high > 0 ? range.high : range.low, 0);
        scenario_set(scenario, index, CLAMP(0, range.low, range.high), BURST_TICKS);
    } else if (interval_is_finite(range) && plan != AT_DEFAULT) {
        scenario_set(scenario, index, plan == AT_LOWEST ? range.low : range.high, 0);
    }
}

static StimulusSpec burst_spec(Arena *arena, const Typing *typing, Burst burst) {
    Scenario scenario = scenario_new(arena, typing->graph);
    scenario.omits_defaults = true;
    for (size_t i = 0; i < typing->graph->inputs->len; i++) {
        scenario.inputs[i] = burst_input(arena, typing, i, burst);
    }
    for (size_t i = 0; i < scenario.controls->len; i++) {
        add_burst_changes(&scenario, i, burst.controls);
    }
    return scenario_spec(arena, &scenario);
}

// The plainest first.
static GArray *bursts_for(Arena *arena, const Graph *graph) {
    GArray *bursts = arena_array(arena, sizeof(Burst));
    g_array_append_vals(bursts, &(Burst){LOUD, AT_DEFAULT, 0}, 1);
    for (Level level = FAINT; graph->inputs->len && level <= FAINTEST; level++) {
        g_array_append_vals(bursts, &(Burst){level, AT_DEFAULT, 0}, 1);
    }
    for (ControlPlan plan = AT_LOWEST; graph->controls->len && plan <= FALLING_TO_ZERO; plan++) {
        g_array_append_vals(bursts, &(Burst){FAINT, plan, 0}, 1);
    }
    for (size_t i = 0; graph->inputs->len > 1 && i < MIN(graph->inputs->len, MOST_HELD_INPUTS);
         i++) {
        g_array_append_vals(bursts, &(Burst){FAINT, AT_DEFAULT, i + 1}, 1);
    }
    return bursts;
}

Diagnostic *search_denormal(const Typing *typing, const char *const *options, double effort) {
    const Graph *graph = typing->graph;
    g_autoptr(Arena) arena = arena_new();
    const GArray *states = loop_states(arena, graph, graph->outputs);
    const GArray *bursts = bursts_for(arena, graph);
    bool has_run = false;
    for (guint i = 0; states->len && i < bursts->len; i++) {
        Burst burst = g_array_index(bursts, Burst, i);
        StimulusSpec spec = burst_spec(arena, typing, burst);
        Decay decay = find_decay(graph, states, &spec, ticks_for(graph, effort * DECAY_WORK));
        // A state that a faint burst has never lifted above the subnormals shows nothing.
        if (decay.node != NO_NODE &&
            (burst.level == LOUD || decay.peak >= smallest_normal(typing->settings))) {
            Diagnostic *warning = warn_of_decay(graph, decay);
            warning->witness = witness_options(graph->context->arena, options, &spec, decay.ticks);
            return warning;
        }
        has_run |= !decay.is_cut_short;
    }
    if (states->len && !has_run) {
        warn_unchecked(graph->context, "denormal",
                       "the program cannot be run; `mrsem eval` says why");
    }
    return NULL;
}

// ---- Overflow

// Runs as `eval` does, in a context of its own: a run that fails is no fault of the program.
static Diagnostic *overflow_under(const Program *original, const StimulusSpec *spec, int64_t ticks,
                                  const char *const *options) {
    Context *owner = original->context;
    g_autoptr(Context) context = context_new(&owner->settings);
    g_autoptr(Arena) arena = arena_new();
    Graph graph = *original->graph;
    Program program = *original;
    graph.context = program.context = context;
    program.graph = &graph;
    program.open = NULL;
    mpq_ptr until = rational_new(arena);
    time_of_tick(until, ticks, graph_tick_rate(&graph));
    RangeMonitor *monitor = range_monitor_new(arena, &program, graph.outputs, spec);
    const Stimulus *stimulus = stimulus_open(arena, &graph, spec);
    Timeline *timeline = stimulus ? timeline_open(arena, &program, ENGINE_DEFAULT, stimulus,
                                                  graph.outputs, rational_new(arena), until)
                                  : NULL;
    for (const Window *window; timeline && (window = timeline_next(timeline));) {
        range_monitor_scan(monitor, window, false);
        int64_t needed = range_monitor_ticks_to_overflow(monitor);
        Diagnostic *warning = needed ? range_monitor_warn_of_overflow(monitor) : NULL;
        if (warning) {
            warning->witness = witness_options(owner->arena, options, spec, needed);
            g_ptr_array_add(owner->diagnostics, warning);
            arena_own(owner->arena, g_steal_pointer(&context), (GDestroyNotify)context_free);
        }
        if (needed) {
            return warning;
        }
    }
    return NULL;
}

Diagnostic *search_overflow(const Program *program, const Typing *typing,
                            const StimulusSpec *blow_up, const char *const *options,
                            double effort) {
    const Graph *graph = program->graph;
    Diagnostic *warning =
        blow_up ? overflow_under(program, blow_up, ticks_for(graph, effort * BLOW_UP_WORK), options)
                : NULL;
    for (uint32_t i = 0; !warning && i < scenario_count(graph, RANDOM_SCENARIOS); i++) {
        g_autoptr(Arena) arena = arena_new();
        Scenario scenario = scenario_numbered(arena, typing, i);
        StimulusSpec spec = scenario_spec(arena, &scenario);
        warning = overflow_under(program, &spec, ticks_for(graph, effort * OVERFLOW_WORK), options);
    }
    return warning;
}
