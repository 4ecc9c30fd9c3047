#include "interp/compare/planning/coverage.h"

#include "interp/recording.h"
#include "interp/stream/stream.h"
#include "semantics/signal/traversal.h"
#include "typing/types.h"

#include <string.h>

enum { WINDOW = 1024 };

// A node's cases are bits. Those of a choice are its branches; of a comparison, false, true and
// equal operands; of `min` and `max`, which operand wins; of a product, that neither factor is 0;
// and of a delay, that a sample comes out of more than half of its greatest length, and of the last
// power of two within that length.
enum { FIRST = 1, SECOND = 2, THIRD = 4, CASES = 3, NO_TAP = -1 };

typedef struct {
    unsigned possible, heard;
    size_t heard_in[CASES], first_heard_in;
    double bound, longest; // of a delay
    int taps[2];           // of the two signals that tell its cases, or NO_TAP

    unsigned cases,
        reads;     // in the window: the cases that occurred, and a bit for each operand used
    double amount; // and the longest delay
} Decision;

struct Coverage {
    const Graph *graph;
    Decision *places;
    GArray *taps;    // of NodeId
    GArray *watched; // of NodeId: the nodes that have taps
    double latency;
    bool *is_heard; // in the window
    NodeId *pending;
};

static bool is_choice(Op op) {
    return op == OP_SELECT2 || op == OP_SELECT3;
}

// ---- What can happen

static unsigned branches_of(Op op, Interval selector) {
    bool has_other = selector.may_be_nan || selector.low < 0 ||
                     selector.high > (op == OP_SELECT3) || (op == OP_SELECT3 && !selector.whole);
    return (interval_contains(selector, 0) ? FIRST : 0) |
           (op == OP_SELECT3 && interval_contains(selector, 1) ? SECOND : 0) |
           (has_other ? (op == OP_SELECT3 ? THIRD : SECOND) : 0);
}

// Two floats that are computed seldom meet.
static bool may_be_made_equal(const Node *node, Interval interval) {
    return interval.whole || node->op == OP_INPUT || node->op == OP_CONTROL ||
           node->constancy == CONSTANCY_LITERAL;
}

static unsigned possible_cases(const Graph *graph, NodeId id, const Interval *intervals) {
    const Node *node = graph_node(graph, id);
    Interval a = intervals[node->operands[0]];
    Interval b = intervals[node->operands[node->arity - 1]];
    if (is_choice(node->op)) {
        return graph_operand(graph, node, 0)->constancy > CONSTANCY_SETUP ? branches_of(node->op, a)
                                                                          : 0;
    }
    if (op_is_comparison(node->op)) {
        bool may_meet = node->op != OP_EQ && node->op != OP_NE && a.low <= b.high &&
                        b.low <= a.high && may_be_made_equal(graph_operand(graph, node, 0), a) &&
                        may_be_made_equal(graph_operand(graph, node, 1), b);
        return branches_of(OP_SELECT2, intervals[id]) | (may_meet ? THIRD : 0);
    }
    unsigned less = a.low < b.high ? FIRST : 0;
    unsigned greater = a.high > b.low ? FIRST : 0;
    switch (node->op) {
    case OP_MIN: return less | greater << 1;
    case OP_MAX: return greater | less << 1;
    case OP_DELAY:
        return interval_magnitude(intervals[id]) > 0 ? FIRST | (b.high > WINDOW ? SECOND : 0) : 0;
    default: return interval_magnitude(intervals[id]) > 0 ? FIRST : 0;
    }
}

static bool has_cases(const Node *node) {
    return !node->in_generator && node->constancy > CONSTANCY_SETUP &&
           (is_choice(node->op) || op_is_comparison(node->op) || node->op == OP_MIN ||
            node->op == OP_MAX || node->op == OP_MUL || node->op == OP_DELAY);
}

// In the node's own ticks.
static double own_latency(const Node *node, const Decision *place) {
    switch (node->op) {
    case OP_MEM:
    case OP_PREFIX: return 1;
    case OP_DELAY: return place->bound;
    case OP_WAVEFORM:
    case OP_RWTABLE: return (double)node->size;
    default: return 0;
    }
}

static double longest_latency(const Coverage *coverage) {
    const Graph *graph = coverage->graph;
    g_autofree double *latencies = SCRATCH_NEW(double, graph->count + 1);
    double tick_rate = mpq_get_d(graph_tick_rate(graph));
    double longest = 0;
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        for (size_t i = 0; i < node->arity; i++) {
            latencies[id] = MAX(latencies[id], latencies[node->operands[i]]);
        }
        if (!node->in_generator && node->rate) {
            latencies[id] +=
                own_latency(node, &coverage->places[id]) * tick_rate / mpq_get_d(node->rate);
        }
        longest = MAX(longest, latencies[id]);
    }
    return longest;
}

static bool may_be_chosen(const Graph *graph, NodeId user, size_t operand, const void *intervals) {
    const Node *node = graph_node(graph, user);
    bool is_branch = is_choice(node->op) && operand > 0;
    return is_branch ? branches_of(node->op, ((const Interval *)intervals)[node->operands[0]]) >>
                               (operand - 1) &
                           1
                     : edge_is_heard(graph, user, operand, NULL);
}

static void add_possibilities(Coverage *coverage, const Graph *tuned) {
    g_autoptr(Arena) arena = arena_new();
    const Interval *intervals = infer_intervals(arena, tuned, NULL, 0);
    const bool *is_read = graph_cone(arena, tuned, output_nodes(arena, tuned), tuned->outputs->len,
                                     may_be_chosen, intervals);
    for (NodeId id = 0; id < tuned->count; id++) {
        const Node *node = graph_node(tuned, id);
        Decision *place = &coverage->places[id];
        if (is_read[id] && has_cases(node)) {
            place->possible |= possible_cases(tuned, id, intervals);
            place->bound =
                node->op == OP_DELAY ? MAX(place->bound, intervals[node->operands[1]].high) : 0;
        }
    }
}

static void add_taps(Coverage *coverage, NodeId id, int *tap_of) {
    const Node *node = graph_node(coverage->graph, id);
    Decision *place = &coverage->places[id];
    NodeId signals[] = {node->op == OP_DELAY ? id : node->operands[0],
                        node->operands[node->arity - 1]};
    for (size_t i = 0; i < 2; i++) {
        const Node *signal = graph_node(coverage->graph, signals[i]);
        bool is_idle = is_choice(node->op)
                           ? i == 1
                           : node->op == OP_MUL && signal->op == OP_LITERAL && signal->value != 0;
        if (!is_idle && !tap_of[signals[i]]) {
            g_array_append_val(coverage->taps, signals[i]);
            tap_of[signals[i]] = (int)coverage->taps->len;
        }
        place->taps[i] = is_idle ? NO_TAP : tap_of[signals[i]] - 1;
    }
    g_array_append_val(coverage->watched, id);
}

Coverage *coverage_new(Arena *arena, const Graph *graph, const int *sample_rates, size_t rate_count,
                       double low, double high) {
    Coverage coverage = {graph,
                         ARENA_NEW(arena, Decision, graph->count),
                         arena_array(arena, sizeof(NodeId)),
                         arena_array(arena, sizeof(NodeId)),
                         0,
                         ARENA_NEW(arena, bool, graph->count),
                         ARENA_NEW(arena, NodeId, graph->count + 1)};
    Context context = *graph->context;
    Graph tuned = *graph;
    tuned.context = &context;
    context.settings.input_low = low;
    context.settings.input_high = high;
    for (size_t i = 0; i < rate_count; i++) {
        context.settings.sample_rate = sample_rates[i];
        add_possibilities(&coverage, &tuned);
    }
    g_autofree int *tap_of = SCRATCH_NEW(int, graph->count + 1); // one more than its index
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        Decision *place = &coverage.places[id];
        place->first_heard_in = SIZE_MAX;
        place->reads = node->op == OP_ATTACH           ? FIRST
                       : operand_is_generator(node, 0) ? ~(unsigned)FIRST
                                                       : ~0U;
        if (place->possible || (is_choice(node->op) && !node->in_generator)) {
            add_taps(&coverage, id, tap_of);
        }
    }
    coverage.latency = longest_latency(&coverage);
    return arena_copy(arena, &coverage, sizeof coverage);
}

// ---- What has happened

typedef struct {
    const double *values;
    size_t count;
} Numbers;

static Numbers numbers_of(const Coverage *coverage, const Block *blocks, int tap) {
    static const double NOT_ZERO = 1;
    if (tap == NO_TAP) {
        return (Numbers){&NOT_ZERO, 1};
    }
    const Node *node = graph_node(coverage->graph, g_array_index(coverage->taps, NodeId, tap));
    return (Numbers){blocks[tap].values, blocks[tap].count * (size_t)shape_width(node->shape)};
}

static bool is_ever_nonzero(Numbers x) {
    for (size_t i = x.count; i-- > 0;) {
        if (x.values[i] != 0) {
            return true;
        }
    }
    return false;
}

static unsigned branches_taken(Op op, Numbers selector) {
    unsigned taken = 0;
    for (size_t i = 0; i < selector.count; i++) {
        double value = selector.values[i];
        taken |= value == 0 ? FIRST : value == 1 || op == OP_SELECT2 ? SECOND : THIRD;
    }
    return taken;
}

// FIRST where a is less, SECOND where it is greater, THIRD where they are equal.
static unsigned orders_seen(Numbers a, Numbers b) {
    if (a.count != b.count) {
        return FIRST | SECOND | THIRD;
    }
    unsigned seen = 0;
    for (size_t i = 0; i < a.count; i++) {
        seen |= (unsigned)(a.values[i] < b.values[i]) * FIRST |
                (unsigned)(a.values[i] > b.values[i]) * SECOND |
                (unsigned)(a.values[i] == b.values[i]) * THIRD;
    }
    return seen;
}

static unsigned outcomes_of(Op op, unsigned orders) {
    static const double OTHER[] = {1, -1, 0}; // for each order, what 0 is compared with
    unsigned outcomes = orders & THIRD;
    for (size_t i = 0; i < CASES; i++) {
        outcomes |= orders >> i & 1 ? FIRST << (int)operator_apply(op, KIND_FLOAT, 0, OTHER[i]) : 0;
    }
    return outcomes;
}

static unsigned winners_of(Op op, unsigned orders) {
    return op == OP_MIN ? orders & (FIRST | SECOND)
                        : (orders & FIRST) << 1 | (orders & SECOND) >> 1;
}

static double longest_amount(Numbers out, Numbers amounts) {
    double longest = -1;
    for (size_t i = 0; i < out.count; i++) {
        double amount =
            amounts.values[out.count == amounts.count ? i : i * amounts.count / out.count];
        longest = out.values[i] != 0 && amount > longest ? amount : longest;
    }
    return longest;
}

static void observe(const Coverage *coverage, NodeId id, const Block *blocks) {
    Op op = graph_node(coverage->graph, id)->op;
    Decision *place = &coverage->places[id];
    Numbers a = numbers_of(coverage, blocks, place->taps[0]);
    Numbers b = numbers_of(coverage, blocks, place->taps[1]);
    bool is_done = (place->possible & ~place->heard) == 0;
    if (is_choice(op)) {
        place->cases = branches_taken(op, a);
        place->reads = FIRST | place->cases << 1;
    } else if (op == OP_MUL) {
        place->reads = (is_ever_nonzero(b) ? FIRST : 0) | (is_ever_nonzero(a) ? SECOND : 0);
        place->cases = place->reads == (FIRST | SECOND);
    } else if (op == OP_DELAY) {
        place->amount = place->longest < place->bound || !is_done ? longest_amount(a, b) : -1;
        place->cases =
            (place->amount >= 0 && 2 * place->amount + 1 > place->bound ? FIRST : 0) |
            (place->amount >= 1 && ilogb(place->amount) >= ilogb(place->bound - 1) ? SECOND : 0);
    } else if (op_is_comparison(op)) {
        place->cases = is_done ? 0 : outcomes_of(op, orders_seen(a, b));
    } else {
        unsigned orders = orders_seen(a, b);
        place->cases = winners_of(op, orders);
        place->reads = orders & THIRD || !orders ? FIRST | SECOND : place->cases;
    }
}

// A delay line is sized in powers of two, so a length is news when it passes one.
static bool note_heard(Decision *place, size_t index) {
    unsigned fresh = place->cases & place->possible & ~place->heard;
    for (size_t i = 0; i < CASES; i++) {
        place->heard_in[i] = fresh >> i & 1 ? index : place->heard_in[i];
    }
    place->heard |= fresh;
    bool is_longer = place->bound > 0 && place->amount >= 1 &&
                     (place->longest < 1 || ilogb(place->amount) > ilogb(place->longest));
    place->longest = is_longer ? place->amount : place->longest;
    return fresh || is_longer;
}

static bool listen(const Coverage *coverage, const Block *blocks, size_t index) {
    const Graph *graph = coverage->graph;
    memset(coverage->is_heard, 0, graph->count);
    size_t count = 0;
    for (size_t i = 0; i < graph->outputs->len; i++) {
        NodeId id = graph_output(graph, i)->node;
        coverage->pending[count] = id;
        count += !coverage->is_heard[id];
        coverage->is_heard[id] = true;
    }
    bool has_news = false;
    while (count) {
        NodeId id = coverage->pending[--count];
        const Node *node = graph_node(graph, id);
        Decision *place = &coverage->places[id];
        if (place->possible || is_choice(node->op)) {
            observe(coverage, id, blocks);
            has_news |= note_heard(place, index);
            place->first_heard_in = MIN(place->first_heard_in, index);
        }
        for (size_t i = 0; i < node->arity; i++) {
            if (place->reads >> MIN(i, CASES) & 1 && !coverage->is_heard[node->operands[i]]) {
                coverage->is_heard[coverage->pending[count++] = node->operands[i]] = true;
            }
        }
    }
    return has_news;
}

int64_t coverage_measure(Coverage *coverage, const Playback *playback, size_t index) {
    g_autoptr(Arena) arena = arena_new();
    Run run = {.stimulus = playback_stimulus(arena, playback),
               .taps = (const NodeId *)(void *)coverage->taps->data,
               .tap_count = coverage->taps->len,
               .is_untainted = true};
    Graph graph = *coverage->graph;
    graph.context = context_in(arena, &graph.context->settings);
    run.graph = &graph;
    if (run.tap_count == 0) {
        return 0;
    }
    g_autoptr(Engine) engine = stream_open(&run);
    Block *blocks = ARENA_NEW(arena, Block, run.tap_count);
    int64_t needed = 0;
    for (int64_t tick = 0; tick < playback->ticks; tick += WINDOW) {
        if (!engine || !engine->advance(engine, MIN(WINDOW, playback->ticks - tick), blocks)) {
            return needed ? needed : -1;
        }
        needed = listen(coverage, blocks, index) ? MIN(tick + WINDOW, playback->ticks) : needed;
    }
    return needed;
}

GArray *coverage_goals(Arena *arena, const Coverage *coverage) {
    GArray *goals = arena_array(arena, sizeof(Goal));
    for (guint i = 0; i < coverage->watched->len; i++) {
        NodeId id = g_array_index(coverage->watched, NodeId, i);
        const Decision *place = &coverage->places[id];
        if (place->possible & ~place->heard) {
            Goal goal = {id, place->first_heard_in, place->possible & ~place->heard, place->bound};
            g_array_append_val(goals, goal);
        }
    }
    return goals;
}

double goal_merit(const Node *node, Goal goal, double first, double last) {
    unsigned orders = orders_seen((Numbers){&first, 1}, (Numbers){&last, 1});
    unsigned cases = is_choice(node->op)          ? branches_taken(node->op, (Numbers){&first, 1})
                     : op_is_comparison(node->op) ? outcomes_of(node->op, orders)
                     : node->op == OP_MUL         ? first != 0 && last != 0
                                                  : winners_of(node->op, orders);
    return node->op == OP_DELAY ? fmax(last, 0) : (cases & goal.cases) != 0;
}

double coverage_latency(const Coverage *coverage) {
    return coverage->latency;
}

// ---- What is left

// NULL for a case that only guides the search.
static const char *unheard_text(Arena *arena, const Graph *graph, const Node *node,
                                const Decision *place, size_t which) {
    static const char *const ORDINALS[] = {"first", "second", "third"};
    const char *name = operator_of(node->op)->name;
    if (is_choice(node->op)) {
        return arena_printf(arena, "the %s branch of `%s`", ORDINALS[which], name);
    }
    if (op_is_comparison(node->op)) {
        return which < 2 ? arena_printf(arena, "`%s` being %s", name, which ? "true" : "false")
                         : NULL;
    }
    if (node->op == OP_DELAY) {
        return which == 0 && place->bound < INT32_MAX
                   ? arena_printf(arena,
                                  "a delay of over %.0f samples, of the %.0f that `@` may have",
                                  floor(place->bound / 2), place->bound)
                   : NULL;
    }
    if (node->op == OP_MUL) {
        bool is_switched = graph_operand(graph, node, 0)->constancy == CONSTANCY_CONTROL ||
                           graph_operand(graph, node, 1)->constancy == CONSTANCY_CONTROL;
        return is_switched ? "a product other than 0" : NULL;
    }
    return arena_printf(arena, "the %s operand of `%s`", ORDINALS[which], name);
}

void coverage_list_unheard(Arena *arena, const Coverage *coverage, size_t count, GArray *remarks) {
    for (guint i = 0; i < coverage->watched->len; i++) {
        NodeId id = g_array_index(coverage->watched, NodeId, i);
        const Node *node = graph_node(coverage->graph, id);
        const Decision *place = &coverage->places[id];
        for (size_t which = 0; which < CASES; which++) {
            bool is_unheard = place->possible >> which & 1 &&
                              !(place->heard >> which & 1 && place->heard_in[which] < count);
            const char *text =
                is_unheard ? unheard_text(arena, coverage->graph, node, place, which) : NULL;
            if (text) {
                g_array_append_val(remarks, ((Remark){node->origin, text}));
            }
        }
    }
}
