#include "rates/coerce.h"

#include "rates/conflict.h"
#include "rates/flexible.h"
#include "semantics/signal/sharing.h"

// A loop that still speeds up after this many turns always will.
enum { MOST_TURNS = 16 };

static bool raise_to_operands(RatePool *pool, Graph *graph, Node *node) {
    bool raised = false;
    for (size_t i = 0; node->rate && i < node->arity; i++) {
        mpq_srcptr given = graph_operand(graph, node, i)->rate;
        if (operand_is_tied(graph, node, i) &&
            mpq_cmp(given, operand_rate(pool, graph, node)) > 0) {
            node->rate = rate_times(pool, given, rate_factor(pool, graph, node));
            raised = true;
        }
    }
    return raised;
}

// A loop runs at the rate of the fastest signal that enters it.
static void raise_loops(RatePool *pool, Graph *graph) {
    bool raised = true;
    for (int turn = 0; raised && turn < MOST_TURNS; turn++) {
        raised = false;
        for (NodeId id = 0; id < graph->count; id++) {
            raised |= raise_to_operands(pool, graph, graph_node(graph, id));
        }
    }
}

static bool coerce_operand(RatePool *pool, Graph *graph, Sharing *added, NodeId id, size_t index) {
    Node user = *graph_node(graph, id);
    NodeId *operand = &user.operands[index];
    Node given = *graph_node(graph, *operand);
    mpq_srcptr wanted = operand_rate(pool, graph, &user);
    mpq_srcptr factor = rate_over(pool, wanted, given.rate);
    if (factor == pool->one) {
        return true;
    }
    if (!rational_is_whole(factor) || !mpz_fits_sint_p(mpq_numref(factor))) {
        Diagnostic *error = report_rate_conflict(graph, id, (RateClaim){NO_NODE, wanted},
                                                 (RateClaim){*operand, given.rate}, false);
        add_note(graph->context, error, (Span){0},
                 "coercion only multiplies the rate of an operand by a whole number of 31 bits");
        return false;
    }
    *operand = sharing_add(added, (Node){.op = OP_UP,
                                         .arity = 1,
                                         .operands = operand,
                                         .size = mpz_get_si(mpq_numref(factor)),
                                         .origin = user.origin,
                                         .kind = given.kind,
                                         .shape = given.shape,
                                         .rate = wanted,
                                         .clock = BASE_CLOCK,
                                         .constancy = CONSTANCY_SIGNAL,
                                         .implicit = true,
                                         .in_generator = given.in_generator});
    return true;
}

bool infer_coerced_rates(RatePool *pool, Graph *graph) {
    if (!infer_flexible_rates(pool, graph, true)) {
        return false;
    }
    raise_loops(pool, graph);
    g_autoptr(Sharing) added = sharing_new(graph);
    for (NodeId id = 0, count = graph->count; id < count; id++) {
        for (size_t i = 0; i < graph_node(graph, id)->arity; i++) {
            if (operand_is_tied(graph, graph_node(graph, id), i) &&
                !coerce_operand(pool, graph, added, id, i)) {
                return false;
            }
        }
    }
    return !context_failed(graph->context);
}
