// Bargraphs as further outputs. Each passes its signal on through an alias of its own, and is in
// the program if an output needs that alias.
#include "semantics/faust/propagate/propagator.h"

#include "semantics/signal/traversal.h"

#include <string.h>

static const char *full_label(Arena *arena, const Path *path) {
    GString *text = arena_string(arena);
    for (; path; path = path->parent) {
        g_string_prepend(g_string_prepend_c(text, '\1'), path->label);
    }
    return text->str;
}

NodeId emit_bargraph(Propagator *propagator, const Box *box, NodeId signal) {
    Context *context = propagator->graph->context;
    if (!context->settings.host.is_modelled) {
        propagator->graph->host->omits_bargraphs = true;
        return signal;
    }
    const Element *element = box->element;
    const Path *path = path_of_widget(&propagator->paths, propagator->group, element->label);
    double key[] = {path->id, element->kind, element->min, element->max};
    ByteEntry *entry = byte_table_enter(&propagator->controls, key, sizeof key);
    if (!entry->value) {
        guint number = propagator->bargraphs->len;
        entry->value = ARENA_COPY(propagator->budget.arena, number);
    }
    NodeId next = propagator->graph->count;
    Node alias = {.op = OP_ALIAS, .arity = 1, .operands = &signal, .size = *(guint *)entry->value};
    NodeId id = emit(propagator, alias, box->place);
    if (id == next) {
        facts_of(propagator, id)->constant = facts_of(propagator, signal)->constant;
        ShownSignal shown = {{arena_own(context->arena, path_text(path), g_free),
                              full_label(context->arena, path), element->min, element->max,
                              graph_node(propagator->graph, id)->origin},
                             id};
        propagator->budget.steps += (int64_t)strlen(shown.bargraph.label);
        g_array_append_val(propagator->bargraphs, shown);
        // Placing the gates also brings the bargraphs out of their clocks.
        propagator->has_gates |= propagator->level != NULL;
    }
    return id;
}

static bool is_computed(const Graph *graph, NodeId user, size_t operand, const void *propagator) {
    const Node *node = graph_node(graph, user);
    return may_be_taken(graph, user, operand, propagator) && !operand_is_generator(node, operand) &&
           node->op != OP_LOWEST && node->op != OP_HIGHEST;
}

void drop_dead_bargraphs(Propagator *propagator) {
    Arena *arena = propagator->budget.arena;
    const Graph *graph = propagator->graph;
    GArray *all = propagator->bargraphs;
    const bool *is_live = all->len ? graph_cone(arena, graph, output_nodes(arena, graph),
                                                graph->outputs->len, is_computed, propagator)
                                   : NULL;
    guint kept = 0;
    for (guint i = 0; i < all->len; i++) {
        ShownSignal shown = g_array_index(all, ShownSignal, i);
        if (is_live[shown.node]) {
            g_array_index(all, ShownSignal, kept++) = shown;
        }
    }
    g_array_set_size(all, kept);
}

static int compare_labels(const void *a, const void *b) {
    return strcmp(((const ShownSignal *)a)->bargraph.label,
                  ((const ShownSignal *)b)->bargraph.label);
}

void output_bargraphs(Propagator *propagator) {
    g_array_sort(propagator->bargraphs, compare_labels);
    for (guint i = 0; i < propagator->bargraphs->len; i++) {
        ShownSignal shown = g_array_index(propagator->bargraphs, ShownSignal, i);
        g_array_append_val(propagator->graph->host->bargraphs, shown.bargraph);
        graph_add_output(propagator->graph, shown.node);
    }
}
