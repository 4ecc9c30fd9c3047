#include "interp/compare/judging/blame.h"

#include "interp/compare/judging/node_errors.h"
#include "semantics/base/number_text.h"
#include "semantics/signal/traversal.h"

enum { RUNS = 6 };
// The worst passage is named if its error is this far above that of the whole run.
static const double STANDS_OUT_DB = 10;

typedef struct {
    const Graph *graph;
    NodeError *errors;
    double epsilon;
    Components loops;
} Errors;

// ---- Walking back from the output

static bool is_in_loop(const Errors *errors, NodeId id) {
    return errors->loops.is_loop[errors->loops.of_node[id]];
}

// Of the operands outside the node's loop, the one that brings the most error; NO_NODE if none
// does.
static NodeId worst_operand(const Errors *errors, NodeId id) {
    const Components *loops = &errors->loops;
    uint32_t part = loops->of_node[id];
    Op op = graph_node(errors->graph, id)->op;
    bool by_size = (op == OP_ADD || op == OP_SUB) && !loops->is_loop[part];
    NodeId worst = NO_NODE;
    double most = 0;
    for (uint32_t member = loops->starts[part]; member < loops->starts[part + 1]; member++) {
        const Node *node = graph_node(errors->graph, loops->order[member]);
        for (size_t i = 0; i < node->arity; i++) {
            NodeError error = errors->errors[node->operands[i]];
            double amount = by_size ? error.size : error.share;
            if (loops->of_node[node->operands[i]] != part && amount > most) {
                worst = node->operands[i];
                most = amount;
            }
        }
    }
    return worst;
}

// The member of a loop to point at: an operation that has jumped, or else the one that closes it.
static NodeId culprit_in_loop(const Errors *errors, NodeId id) {
    const Components *loops = &errors->loops;
    uint32_t part = loops->of_node[id];
    for (uint32_t member = loops->starts[part]; member < loops->starts[part + 1]; member++) {
        if (node_may_tie(errors->graph, loops->order[member]) &&
            errors->errors[loops->order[member]].size > 0) {
            return loops->order[member];
        }
    }
    return loops->order[loops->starts[part]];
}

// The step on the way of the error at which its share grows the most, or becomes infinite.
static NodeId find_culprit(const Errors *errors, NodeId output, double *growth) {
    NodeId culprit = output;
    *growth = 0;
    for (NodeId id = output, next; id != NO_NODE; id = next) {
        next = worst_operand(errors, id);
        double before = MAX(next == NO_NODE ? 0 : errors->errors[next].share, errors->epsilon);
        bool overflows = isinf(errors->errors[id].size) &&
                         (next == NO_NODE || !isinf(errors->errors[next].size));
        double own = overflows ? INFINITY : errors->errors[id].share / before;
        if (own > *growth) {
            *growth = own;
            culprit = is_in_loop(errors, id) ? culprit_in_loop(errors, id) : id;
        }
    }
    return culprit;
}

static const char *name_of(Arena *arena, const Node *node) {
    return node->op == OP_INT ? "this cast to int"
                              : arena_printf(arena, "this `%s`", operator_of(node->op)->name);
}

static const char *explanation(Arena *arena, const Errors *errors, NodeId id, double growth) {
    const Node *node = graph_node(errors->graph, id);
    const char *name = name_of(arena, node);
    const char *factor = arena_printf(arena, "about %.0f dB", 20 * log10(MAX(growth, 1)));
    if (node_may_tie(errors->graph, id) || node->op == OP_MOD || node->op == OP_FMOD) {
        return arena_printf(arena, "%s jumps where rounding decides which side its operand is on",
                            name);
    }
    if (is_in_loop(errors, id)) {
        return isinf(growth)
                   ? "rounding decides whether this loop blows up"
                   : arena_printf(arena, "this loop magnifies errors of rounding, by %s", factor);
    }
    if (isinf(errors->errors[id].size)) {
        return arena_printf(arena,
                            "the operand of %s is at the edge of its domain, so rounding decides "
                            "whether the result is finite",
                            name);
    }
    return node->op == OP_ADD || node->op == OP_SUB
               ? arena_printf(
                     arena,
                     "%s cancels two nearly equal numbers, which magnifies their errors by %s",
                     name, factor)
               : arena_printf(arena, "%s magnifies errors of rounding, by %s", name, factor);
}

static const Remark *remark_on(Arena *arena, const Node *node, const char *message) {
    return arena_copy(arena, &(Remark){node->origin, message}, sizeof(Remark));
}

const Remark *describe_tie(Arena *arena, const Finding *finding) {
    const Graph *graph =
        (finding->are_their_ties ? finding->other : finding->playback)->program->graph;
    const bool *is_read =
        graph_cone(arena, graph, &graph_output(graph, finding->output)->node, 1, NULL, NULL);
    const Tie *tie = &g_array_index(finding->ties, Tie, 0);
    for (guint i = 1; i < finding->ties->len && !is_read[tie->node]; i++) {
        tie = &g_array_index(finding->ties, Tie, i);
    }
    const Node *node = graph_node(graph, tie->node);
    const char *operands =
        node->arity == 1
            ? arena_strdup(arena, number_text(tie->a).text)
            : arena_printf(arena, "%s and %s", number_text(tie->a).text, number_text(tie->b).text);
    return remark_on(
        arena, node,
        arena_printf(arena, "%s is on a tie: it gives %s for %s, but with other rounding %s",
                     name_of(arena, node),
                     number_text(operator_apply(node->op, KIND_FLOAT, tie->a, tie->b)).text,
                     operands, number_text(tie->result).text));
}

typedef struct {
    const Graph *graph;
    NodeId output;
    NodeError *errors;
    double against_heard;
} Worst;

static void try_runs(Arena *arena, const Playback *playback, const Finding *finding, Worst *worst) {
    if (playback->program->why_no_signals) {
        return;
    }
    const Graph *graph = playback->program->graph;
    NodeId output = graph_output(graph, finding->output)->node;
    for (uint64_t run = 0; run < RUNS && worst->against_heard < 1; run++) {
        NodeError *errors = measure_node_errors(arena, playback, finding, run);
        double against_heard = error_against_heard(errors[output], finding);
        if (against_heard > worst->against_heard) {
            *worst = (Worst){graph, output, errors, against_heard};
        }
    }
}

static const char *worst_passage(Arena *arena, const Finding *finding) {
    const Audible *audible = &finding->audible;
    double level = 20 * log10(audible->worst_share);
    if (isinf(audible->size) || level < finding->error_db + STANDS_OUT_DB) {
        return "";
    }
    size_t tick =
        audible->worst_at / output_width(finding->playback->program->graph, finding->output);
    return level > -1
               ? arena_printf(arena, "; near tick %zu the error is as large as the signal", tick)
               : arena_printf(arena, "; near tick %zu the error is %.0f dB", tick, level);
}

static const Remark *remark_on_output(Arena *arena, const Finding *finding) {
    const Program *program = finding->playback->program;
    const Graph *graph = program->graph;
    Remark remark = {
        program->why_no_signals
            ? NULL
            : graph_node(graph, graph_output(graph, finding->output)->node)->origin,
        arena_printf(arena,
                     "rounding changes out%zu audibly, but no operation was found to blame%s",
                     finding->output, worst_passage(arena, finding))};
    return ARENA_COPY(arena, remark);
}

const Remark *blame_rounding(Arena *arena, const Finding *finding, bool is_only_tolerated) {
    if (finding->ties) {
        return describe_tie(arena, finding);
    }
    g_autoptr(Arena) scratch = arena_new();
    Worst worst = {0};
    try_runs(scratch, finding->playback, finding, &worst);
    if (finding->other) {
        try_runs(scratch, finding->other, finding, &worst);
    }
    if (!worst.errors) {
        return is_only_tolerated ? NULL : remark_on_output(arena, finding);
    }
    Errors errors = {worst.graph, worst.errors,
                     precision_epsilon(worst.graph->context->settings.precision),
                     graph_components(scratch, worst.graph, NULL, NULL)};
    double growth = 0;
    NodeId culprit = find_culprit(&errors, worst.output, &growth);
    return remark_on(arena, graph_node(worst.graph, culprit),
                     arena_printf(arena, "%s%s", explanation(arena, &errors, culprit, growth),
                                  worst_passage(arena, finding)));
}
