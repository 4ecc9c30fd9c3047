#include "rates/timed_causality.h"

#include "semantics/signal/traversal.h"
#include "typing/shapes/causality.h"
#include "typing/types.h"

typedef struct {
    const int64_t *delays;
    NodeId clock; // delays inside it do not count; BASE_CLOCK stands for every other clock
} Discount;

static bool is_inside(const Graph *graph, NodeId inner, NodeId clock) {
    if (clock == BASE_CLOCK) {
        return inner != BASE_CLOCK;
    }
    while (inner != clock && inner != BASE_CLOCK) {
        inner = graph_node(graph, inner)->clock;
    }
    return inner == clock;
}

static bool edge_stays_in_tick(const Graph *graph, NodeId user, size_t operand, const void *data) {
    const Discount *discount = data;
    const Node *node = graph_node(graph, user);
    return !operand_is_delayed(node, operand) || discount->delays[user] < 1 ||
           is_inside(graph, node->clock, discount->clock);
}

// The `hold` nodes that are on a loop once the discounted delays are ignored.
static GArray *holds_on_loops(Arena *arena, const Graph *graph, Discount discount) {
    g_autoptr(Arena) scratch = arena_new();
    Components loops = graph_components(scratch, graph, edge_stays_in_tick, &discount);
    GArray *holds = arena_array(arena, sizeof(NodeId));
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (node->op == OP_HOLD && loops.of_node[id] == loops.of_node[node->operands[0]] &&
            (discount.clock == BASE_CLOCK || discount.clock == node->operands[1])) {
            g_array_append_val(holds, id);
        }
    }
    return holds;
}

static bool check_repeating_clocks(Arena *arena, const Graph *graph, const int64_t *delays) {
    GArray *suspects = holds_on_loops(arena, graph, (Discount){delays, BASE_CLOCK});
    if (suspects->len == 0) {
        return true;
    }
    NodeId *clocks = ARENA_NEW(arena, NodeId, suspects->len);
    for (size_t i = 0; i < suspects->len; i++) {
        clocks[i] = graph_node(graph, g_array_index(suspects, NodeId, i))->operands[1];
    }
    const Interval *runs = infer_intervals(arena, graph, clocks, suspects->len);
    bool *checked = ARENA_NEW(arena, bool, graph->count);
    for (size_t i = 0; i < suspects->len; i++) {
        if (runs[clocks[i]].high <= 1 || checked[clocks[i]]) {
            continue;
        }
        checked[clocks[i]] = true;
        GArray *holds = holds_on_loops(arena, graph, (Discount){delays, clocks[i]});
        if (holds->len) {
            report_error_at(graph->context, ERROR_CAUSALITY,
                            graph_node(graph, g_array_index(holds, NodeId, 0))->origin,
                            "this clock can run twice in a tick, so a delay inside it does not "
                            "break the loop that passes through here");
            return false;
        }
    }
    return true;
}

// Under look-ahead, a loop is causal if it can produce one period of samples: the next period
// starts as the first did. Clocks are taken to run at every tick, which is the worst case.
typedef struct {
    const Graph *graph;
    const Components *loops;
    const int64_t *delays;
    int64_t *ready;  // samples that each node of the loop can compute
    int64_t *period; // samples that it has in one period
} Trial;

static int64_t samples_allowed_by(const Trial *trial, NodeId id, size_t index) {
    const Node *node = graph_node(trial->graph, id);
    NodeId operand = node->operands[index];
    int64_t ready = trial->ready[operand];
    if (trial->loops->of_node[operand] != trial->loops->of_node[id]) {
        return INT64_MAX;
    }
    switch (node->op) {
    case OP_UP: return ready * node->size;
    case OP_SERIALIZE: return ready * graph_node(trial->graph, operand)->shape->length;
    case OP_DOWN: return (ready + node->size - 1) / node->size;
    case OP_VECTORIZE: return ready / node->size;
    default: return ready + (operand_is_delayed(node, index) ? trial->delays[id] : 0);
    }
}

static bool advance(Trial *trial, NodeId id) {
    int64_t ready = trial->period[id];
    for (size_t i = 0; i < graph_node(trial->graph, id)->arity; i++) {
        ready = MIN(ready, samples_allowed_by(trial, id, i));
    }
    bool advanced = ready > trial->ready[id];
    trial->ready[id] = ready;
    return advanced;
}

static bool check_loop(RatePool *pool, Trial *trial, NodeId vectorize) {
    const Graph *graph = trial->graph;
    uint32_t loop = trial->loops->of_node[vectorize];
    const NodeId *first = &trial->loops->order[trial->loops->starts[loop]];
    const NodeId *end = &trial->loops->order[trial->loops->starts[loop + 1]];
    const Node *site = graph_node(graph, vectorize);
    mpq_srcptr slowest = site->rate;
    for (const NodeId *id = first; id < end; id++) {
        slowest = rate_gcd(pool, slowest, graph_node(graph, *id)->rate);
    }
    int64_t work = context_limit(graph->context, LIMIT_WORK);
    for (const NodeId *id = first; id < end; id++) {
        mpq_srcptr samples = rate_over(pool, graph_node(graph, *id)->rate, slowest);
        trial->period[*id] = MIN(tick_floor(samples, pool->one), INT32_MAX);
    }
    for (bool advanced = true; advanced && work >= 0; work -= end - first) {
        advanced = false;
        for (const NodeId *id = first; id < end; id++) {
            advanced |= advance(trial, *id);
        }
    }
    for (const NodeId *id = first; id < end; id++) {
        if (trial->period[*id] == INT32_MAX || work < 0) {
            report_limit(graph->context, LIMIT_WORK, site->origin->span, "one period of this loop");
            return false;
        }
        if (trial->ready[*id] < trial->period[*id]) {
            report_error_at(graph->context, ERROR_CAUSALITY, site->origin,
                            "this vector looks ahead further than its loop delays, so the loop "
                            "needs its own future");
            return false;
        }
    }
    return true;
}

static bool check_lookahead(Arena *arena, RatePool *pool, const Graph *graph,
                            const int64_t *delays) {
    Components loops = graph_components(arena, graph, NULL, NULL);
    Trial trial = {graph, &loops, delays, ARENA_NEW(arena, int64_t, graph->count),
                   ARENA_NEW(arena, int64_t, graph->count)};
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (node->op != OP_VECTORIZE || node->size == 1) {
            continue;
        }
        if (node->clock != BASE_CLOCK) {
            report_error_at(graph->context, ERROR_CAUSALITY, node->origin,
                            "this vector looks ahead to runs of a clock, which may never come");
            return false;
        }
        bool tried = trial.period[id] != 0;
        if (loops.is_loop[loops.of_node[id]] && !tried && !check_loop(pool, &trial, id)) {
            return false;
        }
    }
    return true;
}

bool check_timed_causality(RatePool *pool, const Graph *graph) {
    bool looks_ahead = graph->context->settings.vectorize == VECTORIZE_LOOKAHEAD &&
                       graph_has_op(graph, OP_VECTORIZE);
    bool has_clock = graph_has_op(graph, OP_HOLD);
    if (!looks_ahead && !has_clock) {
        return true;
    }
    g_autoptr(Arena) scratch = arena_new();
    const int64_t *delays = least_delays(scratch, graph);
    return (!has_clock || check_repeating_clocks(scratch, graph, delays)) &&
           (!looks_ahead || check_lookahead(scratch, pool, graph, delays));
}
