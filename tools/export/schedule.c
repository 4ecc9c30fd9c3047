#include "tools/export/schedule.h"

#include <inttypes.h>

enum { LONGEST_PERIOD = 1 << 24, MOST_PASSES = 256 };

bool refuse_export(const Graph *graph, const Node *node, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *what = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (!context_failed(graph->context)) {
        report_error_at(graph->context, ERROR_UNSUPPORTED, node->origin,
                        "cannot export to plain Faust: %s", what);
    }
    return false;
}

int64_t least_delay(const Schedule *schedule, const Node *node) {
    return node->op == OP_DELAY ? MAX(0, saturate(schedule->intervals[node->operands[1]].low)) : 1;
}

int64_t greatest_delay(const Schedule *schedule, const Node *node) {
    if (node->op != OP_DELAY) {
        return 1;
    }
    int32_t high = saturate(schedule->intervals[node->operands[1]].high);
    const Interval *others = schedule->other_intervals;
    return MAX(0, MAX(high, others ? saturate(others[node->operands[1]].high) : 0));
}

bool is_fixed(const Schedule *schedule, NodeId id, int64_t *value) {
    Interval range = schedule->intervals[id];
    Interval other = schedule->other_intervals ? schedule->other_intervals[id] : range;
    *value = saturate(range.low);
    return range.low == range.high && other.low == range.low && other.high == range.high;
}

static const Interval *intervals_at_highest_rate(Arena *arena, const Graph *graph) {
    Context context = *graph->context;
    context.settings.sample_rate = HIGHEST_SAMPLE_RATE;
    Graph copy = *graph;
    copy.context = &context;
    return graph_has_op(graph, OP_SAMPLE_RATE) ? infer_intervals(arena, &copy, NULL, 0) : NULL;
}

typedef struct {
    Arena *arena;
    Schedule *schedule;
    Timeline *roots[2];  // by in_generator
    Timeline **of_clock; // by node
} Planner;

static Timeline *add_timeline(Planner *planner, Timeline *outer, NodeId clock) {
    Timeline *timeline = ARENA_NEW(planner->arena, Timeline, 1);
    *timeline = (Timeline){
        outer, clock, planner->schedule->timelines->len, rational_new(planner->arena), 1, 1, 1};
    g_ptr_array_add(planner->schedule->timelines, timeline);
    return timeline;
}

static Timeline *timeline_of(Planner *planner, NodeId id) {
    const Graph *graph = planner->schedule->graph;
    g_autoptr(GArray) missing = g_array_new(FALSE, FALSE, sizeof(NodeId));
    const Node *node = graph_node(graph, id);
    for (; node->clock != BASE_CLOCK && !planner->of_clock[node->clock];
         node = graph_node(graph, node->clock)) {
        g_array_append_val(missing, node->clock);
    }
    Timeline *timeline = node->clock == BASE_CLOCK ? planner->roots[node->in_generator]
                                                   : planner->of_clock[node->clock];
    while (missing->len) {
        NodeId clock = g_array_index(missing, NodeId, --missing->len);
        timeline = planner->of_clock[clock] = add_timeline(planner, timeline, clock);
        mpq_set(timeline->rate, graph_node(graph, clock)->rate);
    }
    return timeline;
}

// The least common multiple of two fractions in lowest terms; 0 stands for none yet.
static void include_rate(mpq_ptr common, mpq_srcptr rate) {
    if (mpq_sgn(common) == 0) {
        mpq_set(common, rate);
    }
    mpz_lcm(mpq_numref(common), mpq_numref(common), mpq_numref(rate));
    mpz_gcd(mpq_denref(common), mpq_denref(common), mpq_denref(rate));
}

// Past LONGEST_PERIOD, one more than that.
static int64_t period_of(const Timeline *timeline, mpq_srcptr rate, mpq_ptr scratch) {
    mpq_div(scratch, timeline->rate, rate);
    return mpq_cmp_ui(scratch, LONGEST_PERIOD, 1) > 0 ? LONGEST_PERIOD + 1
                                                      : mpz_get_si(mpq_numref(scratch));
}

static bool find_periods(Planner *planner) {
    const Graph *graph = planner->schedule->graph;
    Beat *beats = planner->schedule->beats;
    for (NodeId id = 0; id < graph->count; id++) {
        Timeline *timeline = timeline_of(planner, id);
        include_rate(timeline->rate, graph_node(graph, id)->rate);
        beats[id].timeline = timeline;
    }
    include_rate(planner->roots[false]->rate, graph_tick_rate(graph));
    mpq_ptr scratch = rational_new(planner->arena);
    for (NodeId id = 0; id < graph->count; id++) {
        beats[id].period = period_of(beats[id].timeline, graph_node(graph, id)->rate, scratch);
        if (beats[id].period > LONGEST_PERIOD) {
            return refuse_export(graph, graph_node(graph, id),
                                 "the common rate is over %d times the rate of this signal",
                                 LONGEST_PERIOD);
        }
    }
    return true;
}

static bool count_lanes(Planner *planner, Timeline *timeline) {
    const Graph *graph = planner->schedule->graph;
    const Node *clock = graph_node(graph, timeline->clock);
    timeline->runs = MAX(1, saturate(planner->schedule->intervals[timeline->clock].high));
    if (timeline->runs > MOST_LANES) {
        return refuse_export(
            graph, clock,
            "this clock may run %" PRId64 " times a tick, and each run is unrolled;"
            " bound it with `min`, a comparison, or an input's range or --input-range",
            timeline->runs);
    }
    timeline->steps = period_of(timeline, clock->rate, rational_new(planner->arena));
    timeline->lanes = timeline->outer->lanes * timeline->runs * timeline->steps;
    return timeline->lanes <= MOST_LANES ||
           refuse_export(graph, clock,
                         "the clocks and rates in here take over %d steps a tick, and each step is "
                         "unrolled",
                         MOST_LANES);
}

// How many ticks after an operand's sample the node's own can be computed; negative for a delay.
static int64_t wait_for(const Schedule *schedule, const Node *node, size_t index) {
    Beat beat = schedule->beats[node->operands[index]];
    if (beat.timeline->outer) {
        return 0;
    }
    if (node->op == OP_VECTORIZE) {
        return (node->size - 1) * beat.period;
    }
    return operand_is_delayed(node, index) ? -least_delay(schedule, node) * beat.period : 0;
}

static bool raise_latency(Beat *beat, int64_t latency) {
    bool rises = latency > beat->latency;
    beat->latency = MAX(beat->latency, latency);
    return rises;
}

// The signals under one outermost clock share its lanes, so they share a latency: `nests` has it,
// by the index of that clock's timeline.
static bool settle_node(const Schedule *schedule, NodeId id, Beat *nests) {
    const Node *node = graph_node(schedule->graph, id);
    Beat *beat = &schedule->beats[id];
    bool rises = false;
    for (size_t i = 0; i < node->arity; i++) {
        if (!operand_is_generator(node, i)) {
            rises |= raise_latency(beat, schedule->beats[node->operands[i]].latency +
                                             wait_for(schedule, node, i));
        }
    }
    if (beat->timeline->outer) {
        const Timeline *outermost = nests[beat->timeline->index].timeline;
        Beat *nest = &nests[outermost->index];
        rises |= raise_latency(nest, MAX(beat->latency, schedule->beats[outermost->clock].latency));
        rises |= raise_latency(beat, nest->latency);
    }
    return rises;
}

// The longest paths, by Bellman and Ford.
static bool find_latencies(Planner *planner) {
    const Schedule *schedule = planner->schedule;
    Beat *nests = ARENA_NEW(planner->arena, Beat, schedule->timelines->len);
    for (size_t i = 0; i < schedule->timelines->len; i++) {
        const Timeline *timeline = schedule->timelines->pdata[i];
        bool is_inner = timeline->outer && timeline->outer->outer;
        nests[i].timeline = is_inner ? nests[timeline->outer->index].timeline : timeline;
    }
    NodeId rising = NO_NODE;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        rising = NO_NODE;
        for (NodeId id = 0; id < schedule->graph->count; id++) {
            rising = settle_node(schedule, id, nests) && rising == NO_NODE ? id : rising;
            if (schedule->beats[id].latency > LONGEST_PERIOD) {
                return refuse_export(schedule->graph, graph_node(schedule->graph, id),
                                     "this signal looks over %d ticks ahead", LONGEST_PERIOD);
            }
        }
        if (rising == NO_NODE) {
            return true;
        }
    }
    return refuse_export(schedule->graph, graph_node(schedule->graph, rising),
                         "look-ahead feeds back into a clock or a loop that it came from");
}

Schedule *schedule_of(Arena *arena, const Graph *graph) {
    Schedule *schedule = ARENA_NEW(arena, Schedule, 1);
    *schedule = (Schedule){graph, infer_intervals(arena, graph, NULL, 0),
                           intervals_at_highest_rate(arena, graph), arena_pointers(arena),
                           ARENA_NEW(arena, Beat, graph->count)};
    Planner planner = {arena, schedule, .of_clock = ARENA_NEW(arena, Timeline *, graph->count)};
    planner.roots[false] = add_timeline(&planner, NULL, BASE_CLOCK);
    planner.roots[true] = add_timeline(&planner, NULL, BASE_CLOCK);
    bool is_sound = find_periods(&planner);
    for (size_t i = G_N_ELEMENTS(planner.roots); is_sound && i < schedule->timelines->len; i++) {
        is_sound = count_lanes(&planner, schedule->timelines->pdata[i]);
    }
    if (is_sound && graph->context->settings.vectorize == VECTORIZE_LOOKAHEAD) {
        is_sound = find_latencies(&planner);
    }
    return is_sound ? schedule : NULL;
}
