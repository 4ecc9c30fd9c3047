#include "rates/flexible.h"

#include "rates/conflict.h"
#include "semantics/signal/proportions.h"

typedef struct {
    RatePool *pool;
    Graph *graph;
    bool tolerant;
    Proportions rates; // an unknown for each node
    NodeId unit;       // and one more, whose rate is 1, to which declared rates are tied
} Solver;

static Relative find(const Solver *solver, NodeId id) {
    return proportions_find(&solver->rates, id);
}

// Returns false if the two are already known to differ.
static bool equate(Solver *solver, NodeId a, NodeId b) {
    return proportions_relate(&solver->rates, a, solver->pool->one, b);
}

static bool conflict(const Solver *solver, NodeId id, RateClaim a, RateClaim b) {
    Relative unit = find(solver, solver->unit);
    bool pinned = unit.root == find(solver, b.signal).root;
    if (pinned) {
        a.rate = rate_over(solver->pool, a.rate, unit.ratio);
        b.rate = rate_over(solver->pool, b.rate, unit.ratio);
    }
    report_rate_conflict(solver->graph, id, a, b, pinned);
    return false;
}

// The operands that come before the node agree on a rate, and the node has it, times its factor.
static bool tie_earlier_operands(Solver *solver, NodeId id) {
    const Node *node = graph_node(solver->graph, id);
    NodeId fastest = NO_NODE;
    for (size_t i = 0; i < node->arity; i++) {
        NodeId operand = node->operands[i];
        if (operand >= id || !operand_is_tied(solver->graph, node, i)) {
            continue;
        }
        fastest = fastest == NO_NODE ? operand : fastest;
        Relative a = find(solver, fastest);
        Relative b = find(solver, operand);
        if (!equate(solver, fastest, operand) && !solver->tolerant) {
            return conflict(solver, id, (RateClaim){fastest, a.ratio},
                            (RateClaim){operand, b.ratio});
        }
        if (a.root == b.root && mpq_cmp(b.ratio, a.ratio) > 0) {
            fastest = operand;
        }
    }
    mpq_srcptr factor = rate_factor(solver->pool, solver->graph, node);
    return fastest == NO_NODE || proportions_relate(&solver->rates, id, factor, fastest);
}

// A loop comes back at the rate that it left.
static bool close_loops(Solver *solver, NodeId id) {
    const Node *node = graph_node(solver->graph, id);
    for (size_t i = 0; i < node->arity; i++) {
        NodeId operand = node->operands[i];
        if (operand < id) {
            continue;
        }
        Relative left = find(solver, id);
        Relative back = find(solver, operand);
        if (!equate(solver, id, operand) && !solver->tolerant) {
            return conflict(solver, id, (RateClaim){id, left.ratio},
                            (RateClaim){operand, back.ratio});
        }
    }
    return true;
}

static void pin_inputs(Solver *solver) {
    for (size_t i = 0; i < solver->graph->inputs->len; i++) {
        const Input *input = graph_input(solver->graph, i);
        if (input->declared_rate) {
            mpq_srcptr rate = rate_of(solver->pool, input->declared_rate);
            proportions_relate(&solver->rates, input->node, rate, solver->unit);
        }
    }
}

// Dividing the rates of a part by their greatest common divisor gives the least whole ones.
static void assign_rates(Solver *solver, Arena *scratch) {
    RatePool *pool = solver->pool;
    Graph *graph = solver->graph;
    mpq_srcptr *divisor = ARENA_NEW(scratch, mpq_srcptr, graph->count + 1);
    NodeId *root = ARENA_NEW(scratch, NodeId, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        Node *node = graph_node(graph, id);
        Relative rate = find(solver, id);
        root[id] = rate.root;
        node->rate = rate.ratio;
        // A constant operand has no member of its own, but its rate must be whole too.
        mpq_srcptr own = rate_gcd(pool, node->rate, operand_rate(pool, graph, node));
        divisor[rate.root] = divisor[rate.root] ? rate_gcd(pool, divisor[rate.root], own) : own;
    }
    Relative unit = find(solver, solver->unit);
    divisor[unit.root] = unit.ratio;
    for (NodeId id = 0; id < graph->count; id++) {
        Node *node = graph_node(graph, id);
        node->rate = node_is_constant(node) ? NULL : rate_over(pool, node->rate, divisor[root[id]]);
    }
}

bool infer_flexible_rates(RatePool *pool, Graph *graph, bool tolerant) {
    g_autoptr(Arena) scratch = arena_new();
    Solver solver = {pool, graph, tolerant, proportions_new(scratch, pool, graph->count + 1),
                     graph->count};
    pin_inputs(&solver);
    for (NodeId id = 0; id < graph->count && !context_failed(graph->context); id++) {
        tie_earlier_operands(&solver, id);
    }
    for (NodeId id = 0; id < graph->count && !context_failed(graph->context); id++) {
        close_loops(&solver, id);
    }
    if (!context_failed(graph->context)) {
        assign_rates(&solver, scratch);
    }
    return !context_failed(graph->context);
}
