#include "typing/kernel/boundedness.h"

#include "semantics/signal/constancy.h"
#include "typing/kernel/network.h"

// Its numbers are bounded, though it may be NaN if what it reads is not.
static bool has_finite_ends(const Typing *typing, NodeId id) {
    return interval_magnitude(typing->intervals[id]) <= BLOW_UP_LEVEL &&
           interval_has_numbers(typing->intervals[id]);
}

// What is known to be bounded at all times needs nothing of its operands.
static bool matters(const Graph *graph, NodeId user, size_t operand, const void *typing) {
    return !interval_within(((const Typing *)typing)->intervals[user], -BLOW_UP_LEVEL,
                            BLOW_UP_LEVEL) &&
           (graph_node(graph, user)->op != OP_ATTACH || operand == 0);
}

// In exact arithmetic, a product with 0 passes nothing on.
static bool may_grow(const Graph *graph, NodeId user, size_t operand, const void *typing) {
    const Node *node = graph_node(graph, user);
    bool is_cut =
        (node->op == OP_ATTACH && operand == 1) ||
        (node->op == OP_MUL && interval_within(typing_operand(typing, node, 1 - operand), 0, 0));
    return !is_cut && !has_finite_ends(typing, user) &&
           !has_finite_ends(typing, node->operands[operand]);
}

// With no arithmetic and no rounding, a loop only hands on what it is given.
static bool only_moves_samples(const LinearLoop *loop) {
    bool only_moves = linear_body_size(loop) == 0 && loop->obstacle == NO_NODE;
    for (size_t i = 0; i < loop->head_count; i++) {
        Op op = typing_node(loop->typing, loop->members[i])->op;
        only_moves &= !op_is_numeric(op) || op == OP_MIN || op == OP_MAX || op == OP_ABS;
    }
    return only_moves;
}

static Gap gap_of_loop(Arena *arena, const Steady *steady, const Prover *prover,
                       const NodeId *members, size_t count) {
    static const GapKind KINDS[] = {[LOOP_STABLE] = GAP_NONE,
                                    [LOOP_FAILS_AT_A_SETTING] = GAP_LOOP,
                                    [LOOP_TOO_COSTLY] = GAP_COST};
    const LinearLoop *loop = linear_loop_new(arena, &steady->typing, steady, members, count);
    double *suspect = default_setting(arena, steady->typing.graph);
    bool has_means = prover->budget > 0 && prover->flint && !deadline_has_passed(prover->deadline);
    LoopOutcome outcome = only_moves_samples(loop) ? LOOP_STABLE
                          : has_means              ? prove_loop(prover, loop, suspect)
                                                   : LOOP_TOO_COSTLY;
    if (outcome != LOOP_STABLE && prover->flint && network_is_stable(prover, loop)) {
        outcome = LOOP_STABLE;
    }
    return (Gap){KINDS[outcome], members[0], loop, suspect};
}

// Exact intervals are closed sets, so an operation that they keep defined is kept away from its
// poles. A function of the controls alone need only have a value at each setting, as it has behind
// `x > 0`, which closed sets cannot tell; there the program's own arithmetic counts.
static void find_undefined(const Steady *steady, const GArray *risks, const GArray *executed_risks,
                           const bool *is_needed, GArray *gaps) {
    const Typing *typing = &steady->typing;
    g_autofree bool *is_at_risk = SCRATCH_NEW(bool, typing->graph->count + 1);
    for (guint i = 0; i < executed_risks->len; i++) {
        is_at_risk[g_array_index(executed_risks, Risk, i).node] = true;
    }
    for (guint i = 0; i < risks->len; i++) {
        const Risk *risk = &g_array_index(risks, Risk, i);
        bool is_value = typing_node(typing, risk->node)->kind == KIND_FLOAT &&
                        (risk->hazard == HAZARD_DIVISION || risk->hazard == HAZARD_DOMAIN);
        if (is_value && is_needed[risk->node] &&
            (is_at_risk[risk->node] || !node_is_constant(typing_node(typing, risk->node)))) {
            g_array_append_val(gaps, ((Gap){GAP_UNDEFINED, risk->node, NULL, NULL}));
        }
    }
    for (NodeId id = 0; id < typing->graph->count; id++) {
        const Node *node = typing_node(typing, id);
        bool has_pole = node->op == OP_TAN || node->op == OP_LITERAL || node->op == OP_WAVEFORM ||
                        node->op == OP_CONTROL || node->op == OP_FOREIGN;
        bool is_finite = node->op == OP_TAN ? has_finite_ends(typing, id)
                                            : interval_is_finite(typing->intervals[id]);
        if (is_needed[id] && has_pole && !is_finite) {
            g_array_append_val(gaps, ((Gap){GAP_UNDEFINED, id, NULL, NULL}));
        }
    }
}

void find_gaps(Arena *arena, const Typing *always, const GArray *executed_risks,
               const Steady *steady, Prover prover, int64_t total_budget, GArray *gaps) {
    const Typing *typing = &steady->typing;
    const Graph *graph = typing->graph;
    g_autoptr(Arena) scratch = arena_new();
    const NodeId *outputs = output_nodes(scratch, graph);
    const bool *is_needed =
        graph_cone(scratch, graph, outputs, graph->outputs->len, matters, always);
    find_undefined(steady, find_risks(scratch, always), executed_risks, is_needed, gaps);
    Components parts = graph_components(scratch, graph, may_grow, typing);
    for (uint32_t part = 0; part < parts.count; part++) {
        const NodeId *members = parts.order + parts.starts[part];
        if (parts.is_loop[part] && is_needed[members[0]]) {
            prover.budget = MIN(prover.budget, total_budget - *prover.work);
            prover.network_budget = MIN(prover.network_budget, total_budget - *prover.work);
            Gap gap = gap_of_loop(arena, steady, &prover, members,
                                  parts.starts[part + 1] - parts.starts[part]);
            g_array_append_val(gaps, gap);
        }
    }
}
