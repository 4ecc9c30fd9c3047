#include "tools/draw/view.h"

#include "tools/draw/groups.h"
#include "tools/export/sig_export.h"
#include "typing/intervals/hazards.h"

enum { MOST_WIRED_USES = 5 };

NodeId view_node(const View *view, NodeId id) {
    const Node *node = graph_node(view->graph, id);
    while (node->implicit && op_is_numeric(node->op) && !view->hazards[id] &&
           !view->is_folded[id]) {
        id = node->operands[0];
        node = graph_node(view->graph, id);
    }
    return id;
}

bool view_has_edge(const View *view, const Node *node, size_t index) {
    NodeId operand = view_node(view, node->operands[index]);
    return view->is_shown[operand] && !view->is_folded[operand] && !view->is_hub[operand];
}

static void find_types(Arena *arena, View *view) {
    const Graph *graph = view->graph;
    Typing typing = infer_types(arena, graph, NULL, 0);
    Interval *intervals = ARENA_NEW(arena, Interval, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        intervals[id] = shown_interval(&typing, id);
    }
    view->intervals = intervals;
    const GArray *risks = find_risks(arena, &typing);
    for (size_t i = 0; i < risks->len; i++) {
        const Risk *risk = &g_array_index(risks, Risk, i);
        view->hazards[risk->node] |= 1U << risk->hazard;
    }
}

static void fold_constants(View *view) {
    for (NodeId id = 0; id < view->graph->count; id++) {
        const Node *node = graph_node(view->graph, id);
        view->is_folded[id] = node->constancy <= CONSTANCY_SETUP && !node->shape &&
                              !view->hazards[id] &&
                              (node->constancy == CONSTANCY_LITERAL ||
                               view->intervals[id].low == view->intervals[id].high);
        for (size_t i = 0; i < node->arity; i++) {
            view->is_folded[id] &= view->is_folded[node->operands[i]];
        }
    }
}

static void find_names(Arena *arena, View *view) {
    const Graph *graph = view->graph;
    bool *is_clock = ARENA_NEW(arena, bool, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        if (graph_node(graph, id)->clock != BASE_CLOCK) {
            is_clock[graph_node(graph, id)->clock] = true;
        }
    }
    EquationList equations = sig_equations(arena, graph, is_clock);
    view->names = equations.names;
    for (NodeId id = 0; id < graph->count; id++) {
        view->is_hub[id] = view->names[id] &&
                           graph_node(graph, id)->constancy == CONSTANCY_CONTROL &&
                           equations.uses[id] > MOST_WIRED_USES;
    }
}

static void show(View *view, NodeId id, GArray *queue) {
    id = view_node(view, id);
    if (!view->is_shown[id]) {
        view->is_shown[id] = true;
        view->node_count++;
        g_array_append_val(queue, id);
    }
}

static bool show_signal(Arena *arena, View *view, const char *signal, GArray *queue) {
    const Graph *graph = view->graph;
    GArray *signals = arena_array(arena, sizeof(NamedSignal));
    for (size_t i = 0; i < graph->outputs->len; i++) {
        view->shows_output[i] = g_str_equal(graph_output(graph, i)->name, signal);
    }
    bool is_found = find_signals(arena, graph, "--signal", signal, signals);
    for (guint i = 0; i < signals->len; i++) {
        show(view, g_array_index(signals, NamedSignal, i).node, queue);
    }
    return is_found;
}

static void show_outputs(View *view, GArray *queue) {
    for (size_t i = 0; i < view->graph->outputs->len; i++) {
        view->shows_output[i] = true;
        show(view, graph_output(view->graph, i)->node, queue);
    }
}

// With the inputs and the equations that no output needs.
static void show_the_rest(View *view, GArray *queue) {
    const Graph *graph = view->graph;
    for (size_t i = 0; i < graph->inputs->len; i++) {
        show(view, graph_input(graph, i)->node, queue);
    }
    for (size_t i = 0; i < graph->names->len; i++) {
        if (graph_name(graph, i)->kept && !view->is_folded[graph_name(graph, i)->node]) {
            show(view, graph_name(graph, i)->node, queue);
        }
    }
}

static void show_operands(View *view, NodeId id, GArray *queue) {
    const Node *node = graph_node(view->graph, id);
    for (size_t i = 0; i < node->arity; i++) {
        if (!view->is_folded[view_node(view, node->operands[i])]) {
            show(view, node->operands[i], queue);
        }
    }
}

static void mark_cuts(View *view, const GArray *queue) {
    for (size_t q = 0; q < queue->len; q++) {
        NodeId id = g_array_index(queue, NodeId, q);
        const Node *node = graph_node(view->graph, id);
        for (size_t i = 0; i < node->arity; i++) {
            NodeId operand = view_node(view, node->operands[i]);
            view->is_cut[id] |= !view->is_shown[operand] && !view->is_folded[operand];
        }
    }
}

View *view_of(Arena *arena, const Graph *graph, Focus focus) {
    View *view = ARENA_NEW(arena, View, 1);
    *view = (View){.graph = graph,
                   .is_hub = ARENA_NEW(arena, bool, graph->count),
                   .hazards = ARENA_NEW(arena, unsigned, graph->count),
                   .is_folded = ARENA_NEW(arena, bool, graph->count),
                   .is_shown = ARENA_NEW(arena, bool, graph->count),
                   .is_cut = ARENA_NEW(arena, bool, graph->count),
                   .shows_output = ARENA_NEW(arena, bool, graph->outputs->len)};
    find_types(arena, view);
    fold_constants(view);
    find_names(arena, view);
    GArray *queue = arena_array(arena, sizeof(NodeId));
    if (!focus.signal) {
        show_outputs(view, queue);
    } else if (!show_signal(arena, view, focus.signal, queue)) {
        return NULL;
    }
    if (!focus.signal && focus.depth < 0) {
        show_the_rest(view, queue);
    }
    size_t next = 0;
    for (int64_t level = 0; level != focus.depth && next < queue->len; level++) {
        for (size_t end = queue->len; next < end; next++) {
            show_operands(view, g_array_index(queue, NodeId, next), queue);
        }
    }
    mark_cuts(view, queue);
    for (size_t i = 0; i < graph->outputs->len; i++) {
        view->node_count += view->shows_output[i];
    }
    for (guint i = 0; i < queue->len; i++) {
        view->has_rates |=
            mpq_cmp_ui(graph_node(graph, g_array_index(queue, NodeId, i))->rate, 1, 1) != 0;
    }
    find_groups(arena, view, focus.fold);
    return view;
}
