#include "typing/types.h"

#include "semantics/base/number_text.h"
#include "typing/intervals/rules.h"
#include "typing/intervals/splitting.h"
#include "typing/invariants/fixpoint.h"

#define FOR_EVER INT64_MAX
// Rules applied to follow the generators of a program's tables tick by tick.
#define UNROLLING_BUDGET (INT64_C(1) << 22)
// Rules applied to parts of ranges.
#define SPLITTING_BUDGET (INT64_C(1) << 20)
#define TIGHTENING_BUDGET (INT64_C(1) << 15)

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

typedef struct {
    Arena *scratch;
    WritableTyping own;
    Components components;
    Users users;
    uint32_t *waiting;
    int64_t unrolling_budget, splitting_budget, tightening_budget;
} Inference;

// An operand outside the node's loop is typed already, and can be looked at more closely.
static void sharpen_operands(Inference *inference, NodeId id) {
    Premises premises = premises_of(inference->own.typing.graph, id);
    const Node *node = typing_node(&inference->own.typing, id);
    const uint32_t *component_of = inference->components.of_node;
    for (size_t i = 0; i < premises.count; i++) {
        const Risk *risk = &premises.risks[i];
        if (component_of[node->operands[risk->operand]] != component_of[id]) {
            split_for_risk(&inference->own, risk, &inference->splitting_budget);
        }
    }
}

static void type_component(Inference *inference, uint32_t component, int64_t ticks) {
    const Components *components = &inference->components;
    uint32_t first = components->starts[component];
    for (uint32_t at = first; at < components->starts[component + 1]; at++) {
        sharpen_operands(inference, components->order[at]);
    }
    if (!components->is_loop[component]) {
        NodeId id = components->order[first];
        inference->own.intervals[id] = apply_rule(&inference->own.typing, id);
        split_to_tighten(&inference->own, id, &inference->tightening_budget);
        return;
    }
    LoopPlace place = {components, component, &inference->users, inference->waiting};
    type_loop(inference->scratch, &inference->own, &place, solve_loop, ticks,
              &inference->unrolling_budget);
}

Typing infer_types(Arena *arena, const Graph *graph, const NodeId *roots, size_t root_count) {
    g_autoptr(Arena) scratch = arena_new();
    Interval *intervals = ARENA_NEW(arena, Interval, graph->count);
    Inference inference = {.scratch = scratch,
                           .own = {{graph, &graph->context->settings, intervals}, intervals},
                           .components = graph_components(scratch, graph, NULL, NULL),
                           .users = graph_users(scratch, graph),
                           .waiting = ARENA_NEW(scratch, uint32_t, graph->count),
                           .unrolling_budget = UNROLLING_BUDGET,
                           .splitting_budget = SPLITTING_BUDGET,
                           .tightening_budget = TIGHTENING_BUDGET};
    for (NodeId id = 0; id < graph->count; id++) {
        intervals[id] = interval_any(graph_node(graph, id)->kind);
    }
    const int64_t *ticks = ticks_used(scratch, graph, &inference.components, roots, root_count);
    for (uint32_t component = 0; component < inference.components.count; component++) {
        if (ticks[component] && !context_is_stopped(graph->context)) {
            type_component(&inference, component, ticks[component]);
        }
    }
    return inference.own.typing;
}

Interval shown_interval(const Typing *typing, NodeId id) {
    return interval_as_type(typing->settings, typing_node(typing, id)->kind, typing->intervals[id]);
}

const Interval *infer_intervals(Arena *arena, const Graph *graph, const NodeId *roots,
                                size_t root_count) {
    g_autoptr(Arena) scratch = arena_new();
    Typing typing = infer_types(scratch, graph, roots, root_count);
    Interval *shown = ARENA_NEW(arena, Interval, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        shown[id] = shown_interval(&typing, id);
    }
    return shown;
}

const char *type_text(Arena *arena, const Node *node, Interval interval) {
    return arena_printf(arena, "%s%s[%s,%s]", shape_text(arena, node->shape), kind_name(node->kind),
                        number_text(interval.low).text, number_text(interval.high).text);
}
