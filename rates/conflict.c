#include "rates/conflict.h"

#include <inttypes.h>

enum { MOST_NOTES = 4 };

static bool note_cause(const Graph *graph, Diagnostic *error, const Node *node, const char *rate) {
    Context *context = graph->context;
    Span span = node->origin->span;
    const char *name = operator_of(node->op)->name;
    if (node->op == OP_UP || node->op == OP_SERIALIZE) {
        int64_t n = node->op == OP_UP ? node->size : graph_operand(graph, node, 0)->shape->length;
        add_note(context, error, span, "on the way to %s, `%s` multiplies the rate by %" PRId64,
                 rate, name, n);
    } else if (node->op == OP_DOWN || node->op == OP_VECTORIZE) {
        add_note(context, error, span, "on the way to %s, `%s` divides the rate by %" PRId64, rate,
                 name, node->size);
    } else if (node->op == OP_INPUT && graph_input(graph, node->size)->declared_rate) {
        const Input *input = graph_input(graph, node->size);
        add_note(context, error, span, "`%s` is declared at rate %s", input->name,
                 rational_text(context->arena, input->declared_rate));
    } else if (node->op == OP_LITERAL && context->settings.rates == RATES_STRICT) {
        add_note(context, error, span, "under --rates strict a literal has rate 1");
    } else {
        return false;
    }
    return true;
}

// The nearest operators above the signal that change or fix a rate.
static void note_causes(const Graph *graph, Diagnostic *error, NodeId signal, const char *rate,
                        bool *seen) {
    g_autoptr(GArray) queue = g_array_new(FALSE, FALSE, sizeof(NodeId));
    g_array_append_val(queue, signal);
    for (size_t next = 0, notes = 0; next < queue->len && notes < MOST_NOTES; next++) {
        NodeId id = g_array_index(queue, NodeId, next);
        if (id == NO_NODE || seen[id]) {
            continue;
        }
        seen[id] = true;
        const Node *node = graph_node(graph, id);
        notes += note_cause(graph, error, node, rate);
        size_t first = operand_is_generator(node, 0);
        if (node->arity > first) {
            g_array_append_vals(queue, node->operands + first, (guint)(node->arity - first));
        }
    }
}

static const char *multiple_of_r(Arena *arena, mpz_srcptr count) {
    mpq_ptr value = rational_new(arena);
    mpq_set_z(value, count);
    return mpz_cmp_ui(count, 1) == 0 ? "r"
                                     : arena_printf(arena, "%sr", rational_text(arena, value));
}

Diagnostic *report_rate_conflict(const Graph *graph, NodeId node, RateClaim a, RateClaim b,
                                 bool pinned) {
    g_autoptr(Arena) scratch = arena_new();
    mpq_ptr ratio = rational_new(scratch);
    mpq_div(ratio, a.rate, b.rate);
    const char *first =
        pinned ? rational_text(scratch, a.rate) : multiple_of_r(scratch, mpq_numref(ratio));
    const char *second =
        pinned ? rational_text(scratch, b.rate) : multiple_of_r(scratch, mpq_denref(ratio));
    const Node *site = graph_node(graph, node);
    bool closes_loop =
        (a.signal != NO_NODE && a.signal >= node) || (b.signal != NO_NODE && b.signal >= node);
    Diagnostic *error =
        closes_loop
            ? report_error_at(graph->context, ERROR_RATE, site->origin,
                              "this loop leaves at rate %s, but comes back at rate %s", first,
                              second)
            : report_error_at(graph->context, ERROR_RATE, site->origin,
                              "`%s` needs its signals at one rate, but they are at %s and %s",
                              operator_of(site->op)->name, first, second);
    bool *seen = ARENA_NEW(scratch, bool, graph->count);
    note_causes(graph, error, b.signal, second, seen);
    note_causes(graph, error, a.signal, first, seen);
    return error;
}
