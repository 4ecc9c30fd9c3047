#include "typing/types.h"

#include "semantics/base/number_text.h"
#include "typing/fixpoint.h"
#include "typing/rules.h"

#define FOR_EVER INT64_MAX
// Rules applied to follow the generators of a program's tables tick by tick.
#define UNROLLING_BUDGET (INT64_C(1) << 22)

// Whether its first n samples need only the first n of its operands.
static bool keeps_time(const Node *node) {
    return node_is_pointwise(node) || node->op == OP_MEM || node->op == OP_DELAY ||
           node->op == OP_PREFIX || node->op == OP_PIN || node->op == OP_RDTABLE ||
           node->op == OP_RWTABLE;
}

static void demand(int64_t *ticks, int64_t more) {
    *ticks = MAX(*ticks, more);
}

static void demand_operands(const Graph *graph, const Components *components, uint32_t component,
                            int64_t *ticks) {
    const NodeId *first = components->order + components->starts[component];
    const NodeId *end = components->order + components->starts[component + 1];
    for (const NodeId *id = first; id < end && components->is_loop[component]; id++) {
        demand(&ticks[component], keeps_time(graph_node(graph, *id)) ? 0 : FOR_EVER);
    }
    for (const NodeId *id = first; id < end; id++) {
        const Node *node = graph_node(graph, *id);
        for (size_t i = 0; i < node->arity; i++) {
            demand(&ticks[components->of_node[node->operands[i]]],
                   operand_is_generator(node, i) ? node->size
                   : keeps_time(node)            ? ticks[component]
                                                 : FOR_EVER);
        }
    }
}

// How many samples of each component are used: none outside the cone, and a table's size for its
// generator.
static int64_t *ticks_used(Arena *arena, const Graph *graph, const Components *components,
                           const NodeId *roots, size_t root_count) {
    int64_t *ticks = ARENA_NEW(arena, int64_t, components->count);
    for (size_t i = 0; i < (roots ? root_count : graph->outputs->len); i++) {
        ticks[components->of_node[roots ? roots[i] : graph_output(graph, i)->node]] = FOR_EVER;
    }
    for (uint32_t component = components->count; component-- > 0;) {
        if (!ticks[component] && !roots) {
            ticks[component] = FOR_EVER;
        }
        if (ticks[component]) {
            demand_operands(graph, components, component, ticks);
        }
    }
    return ticks;
}

Typing infer_types(Arena *arena, const Graph *graph, const NodeId *roots, size_t root_count) {
    Typing typing = {graph, &graph->context->settings, ARENA_NEW(arena, Interval, graph->count)};
    for (NodeId id = 0; id < graph->count; id++) {
        typing.intervals[id] = interval_empty();
    }
    g_autoptr(Arena) scratch = arena_new();
    Components components = graph_components(scratch, graph, NULL, NULL);
    Users users = graph_users(scratch, graph);
    const int64_t *ticks = ticks_used(scratch, graph, &components, roots, root_count);
    uint32_t *waiting = ARENA_NEW(scratch, uint32_t, graph->count);
    int64_t budget = UNROLLING_BUDGET;
    for (uint32_t component = 0; component < components.count; component++) {
        if (ticks[component] && components.is_loop[component]) {
            Loop loop = loop_new(scratch, &typing, &components, component, &users, waiting);
            solve_loop(scratch, &loop);
            unroll_loop(scratch, &loop, ticks[component], &budget);
        } else if (ticks[component]) {
            NodeId id = components.order[components.starts[component]];
            typing.intervals[id] = apply_rule(&typing, id);
        }
    }
    return typing;
}

Interval shown_interval(const Typing *typing, NodeId id) {
    return interval_as_type(typing->settings, typing_node(typing, id)->kind, typing->intervals[id]);
}

const Interval *infer_intervals(Arena *arena, const Graph *graph, const NodeId *roots,
                                size_t root_count) {
    Typing typing = infer_types(arena, graph, roots, root_count);
    for (NodeId id = 0; id < graph->count; id++) {
        typing.intervals[id] = shown_interval(&typing, id);
    }
    return typing.intervals;
}

const char *type_text(Arena *arena, const Node *node, Interval interval) {
    return arena_printf(arena, "%s%s[%s,%s]", shape_text(arena, node->shape), kind_name(node->kind),
                        number_text(interval.low).text, number_text(interval.high).text);
}
