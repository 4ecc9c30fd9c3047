#include "tools/draw/view.h"

#include "semantics/base/suggestion.h"
#include "typing/hazards.h"

#include <string.h>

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
    return view->is_shown[operand] && !view->is_folded[operand];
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
        view->is_folded[id] =
            node->constancy == CONSTANCY_LITERAL && !node->shape && !view->hazards[id];
        for (size_t i = 0; i < node->arity; i++) {
            view->is_folded[id] &= view->is_folded[node->operands[i]];
        }
    }
}

static void find_names(View *view) {
    const Graph *graph = view->graph;
    for (size_t i = graph->names->len; i-- > 0;) {
        view->names[view_node(view, graph_name(graph, i)->node)] = graph_name(graph, i)->name;
    }
    for (size_t i = 0; i < graph->inputs->len; i++) {
        view->names[graph_input(graph, i)->node] = graph_input(graph, i)->name;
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

static bool is_wanted(const char *name, Suggestion *wanted) {
    if (wanted->wanted) {
        suggestion_offer(wanted, name);
    }
    return !wanted->wanted || strcmp(name, wanted->wanted) == 0;
}

// A definition of Faust that is used several times gives its name to several signals.
static bool show_roots(Arena *arena, View *view, Focus focus, GArray *queue) {
    const Graph *graph = view->graph;
    const char *signal = focus.signal;
    Suggestion wanted = {.wanted = signal};
    for (size_t i = 0; i < graph->outputs->len; i++) {
        view->shows_output[i] = is_wanted(graph_output(graph, i)->name, &wanted);
        if (view->shows_output[i]) {
            show(view, graph_output(graph, i)->node, queue);
        }
    }
    for (size_t i = 0; i < graph->inputs->len; i++) {
        if (is_wanted(graph_input(graph, i)->name, &wanted)) {
            show(view, graph_input(graph, i)->node, queue);
        }
    }
    for (size_t i = 0; i < graph->names->len; i++) {
        const NamedSignal *named = graph_name(graph, i);
        bool is_root = signal || (named->kept && focus.depth < 0 && !view->is_folded[named->node]);
        if (is_root && is_wanted(named->name, &wanted)) {
            show(view, named->node, queue);
        }
    }
    return queue->len || !signal ||
           report_usage(graph->context, "--signal: no output or signal is named `%s`%s", signal,
                        suggestion_text(&wanted, arena));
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
                   .names = ARENA_NEW(arena, const char *, graph->count),
                   .hazards = ARENA_NEW(arena, unsigned, graph->count),
                   .is_folded = ARENA_NEW(arena, bool, graph->count),
                   .is_shown = ARENA_NEW(arena, bool, graph->count),
                   .is_cut = ARENA_NEW(arena, bool, graph->count),
                   .shows_output = ARENA_NEW(arena, bool, graph->outputs->len)};
    find_types(arena, view);
    fold_constants(view);
    find_names(view);
    GArray *queue = arena_array(arena, sizeof(NodeId));
    if (!show_roots(arena, view, focus, queue)) {
        return NULL;
    }
    size_t next = 0;
    for (int64_t level = 0; level != focus.depth && next < queue->len; level++) {
        for (size_t end = queue->len; next < end; next++) {
            show_operands(view, g_array_index(queue, NodeId, next), queue);
        }
    }
    mark_cuts(view, queue);
    return view;
}
