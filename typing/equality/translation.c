#include "typing/equality/translation.h"

#include "semantics/signal/traversal.h"
#include "typing/equality/constants.h"
#include "typing/equality/translator.h"
#include "typing/equality/undefined.h"

bool node_never_wraps(const Typing *typing, const Node *node) {
    Interval a = typing_operand(typing, node, 0);
    Interval b = typing_operand(typing, node, node->arity - 1);
    double most = interval_magnitude(a);
    switch (node->op) {
    case OP_ADD: return a.low + b.low >= INT32_MIN && a.high + b.high <= INT32_MAX;
    case OP_SUB: return a.low - b.high >= INT32_MIN && a.high - b.low <= INT32_MAX;
    case OP_MUL: return most * interval_magnitude(b) <= INT32_MAX;
    case OP_INT_POW: return pow(most, b.high) < INT32_MAX;
    // A float has fewer digits than an int.
    case OP_INT:
        return typing->settings->bits
                   ? most < exp2(typing->settings->bits)
                   : typing->settings->precision != PRECISION_SINGLE || most < 0x1p24;
    default: return most <= INT32_MAX;
    }
}

// ---- Rates and clocks

static bool is_switch(const Control *control) {
    return control->widget == WIDGET_BUTTON || control->widget == WIDGET_CHECKBOX;
}

static TermId atom_of(Translation *t, const Node *node, TermId *operands) {
    for (size_t i = 0; i < node->arity; i++) {
        operands[i] = term_off_tie(t->terms, operands[i]);
    }
    t->terms->has_infinity |=
        node->data && !interval_is_finite(t->typing->intervals[node - t->typing->graph->nodes]);
    bool looks_ahead =
        node->op == OP_VECTORIZE && t->typing->settings->vectorize == VECTORIZE_LOOKAHEAD;
    Term atom = {.form = TERM_ATOM,
                 .op = node->op,
                 .kind = node->kind,
                 .arity = node->arity,
                 .operands = operands,
                 .size = node->op == OP_CONTROL ? t->side->controls[node->size] : node->size,
                 .data = node->data,
                 .is_vector = node->shape != NULL,
                 .is_at_risk = t->terms->is_at_risk};
    // Induction on time says nothing of the future, and we nothing of foreign code or of the
    // zeros in a vector, so these equal no other term.
    atom.size = looks_ahead || node->op == OP_FOREIGN || op_reads_sign_of_zero(node->op)
                    ? -(int64_t)t->terms->terms->len
                    : atom.size;
    if (t->rewriting.knows_switches && node->op == OP_CONTROL && node->kind == KIND_FLOAT &&
        is_switch(graph_control(t->typing->graph, (size_t)node->size))) {
        atom.kind = KIND_INT;
        atom.is_boolean = true;
        return term_real(t->terms, term_add(t->terms, atom));
    }
    return term_add(t->terms, atom);
}

// `up`, `down` and `sample` pick samples, so they go inside a function of the present sample.
static TermId moved(Translation *t, const Node *node, TermId id, size_t depth) {
    Term term = *term_at(t->terms, id);
    TermId clock = node->op == OP_SAMPLE ? operand_term(t, node, 1) : NO_TERM;
    if (term.op == OP_LITERAL) {
        return id;
    }
    if (term.kind == KIND_FLOAT && term.twin != NO_TERM) {
        return term_real(t->terms, moved(t, node, term.twin, depth));
    }
    if ((node->op == OP_DOWN && term.op == OP_UP && term.size == node->size) ||
        (term.op == OP_HOLD && term.operands[1] == clock && term_at(t->terms, clock)->is_boolean)) {
        return term.operands[0];
    }
    char *key = arena_printf(t->terms->arena, "%u %d %" G_GINT64_FORMAT " %u", id, node->op,
                             node->size, clock);
    TermId known = GPOINTER_TO_UINT(g_hash_table_lookup(t->moved, key));
    if (known) {
        return known - 1;
    }
    TermId operands[3];
    if ((op_is_numeric(term.op) || term.op == OP_SELECT2) && !term.is_vector && !term.overflows &&
        !op_reads_sign_of_zero(term.op) && depth < MOST_MOVED_DEPTH) {
        for (size_t i = 0; i < term.arity; i++) {
            operands[i] = moved(t, node, term.operands[i], depth + 1);
        }
        term.operands = operands;
    } else {
        term = (Term){.form = TERM_ATOM,
                      .op = node->op,
                      .kind = term.kind,
                      .arity = node->arity,
                      .size = node->size,
                      .operands = arena_copy(t->terms->arena, (TermId[]){id, clock}, 2 * sizeof id),
                      .is_boolean = term.is_boolean,
                      .is_vector = term.is_vector};
    }
    known = term_add(t->terms, term);
    g_hash_table_insert(t->moved, key, GUINT_TO_POINTER(known + 1));
    return known;
}

// ---- The rest

// A table clamps its index itself. One that may leave the table is compared as it is written,
// except with generated code, in which none may.
static TermId unclamped(const Translation *t, TermId index, int64_t size) {
    const Terms *terms = t->terms;
    if (terms->is_at_risk && !t->side->is_compiled) {
        return index;
    }
    const Term *term = term_at(terms, index);
    for (size_t i = 0; (term->op == OP_MIN || term->op == OP_MAX) && i < 2;) {
        double bound = 0;
        if (term_value(terms, term->operands[i], &bound) &&
            (term->op == OP_MAX ? bound <= 0 : bound >= (double)size - 1)) {
            index = term->operands[1 - i];
            term = term_at(terms, index);
            i = 0;
        } else {
            i++;
        }
    }
    return index;
}

static bool is_mask_of(Interval mask, Interval x) {
    return interval_is_point(mask) && mask.low >= 0 &&
           ((int64_t)mask.low & ((int64_t)mask.low + 1)) == 0 && interval_within(x, 0, mask.low);
}

// The operand that the node always equals, or its arity.
static size_t decided_operand(const Typing *typing, const Node *node, bool drops_clamps) {
    Interval a = typing_operand(typing, node, 0);
    Interval b = typing_operand(typing, node, node->arity - 1);
    // The reader of C keeps a delay that is read early at 1 or more.
    drops_clamps |= node->op == OP_MAX && node->kind == KIND_INT && interval_within(b, 1, 1);
    bool is_less = drops_clamps && !b.may_be_nan && interval_within(a, -INFINITY, b.low);
    bool is_greater = drops_clamps && !b.may_be_nan && interval_within(a, b.high, INFINITY);
    switch (node->op) {
    case OP_MIN: return is_less ? 0 : is_greater ? 1 : 2;
    case OP_MAX: return is_greater ? 0 : is_less ? 1 : 2;
    case OP_ABS: return !(a.low >= 0);
    case OP_AND: return is_mask_of(b, a) ? 0 : is_mask_of(a, b) ? 1 : 2;
    case OP_MOD: return node->kind == KIND_INT && interval_within(a, 0, b.low - 1) ? 0 : 2;
    case OP_SELECT2: return drops_clamps && !interval_contains(a, 0) ? 2 : 3;
    case OP_ATTACH:
    case OP_PIN: return 0;
    default: return node->arity;
    }
}

static TermId select3_term(Terms *terms, const TermId *x) {
    TermId rest = term_select(
        terms,
        term_apply(terms, OP_EQ, x[0], term_number(terms, term_at(terms, x[0])->kind, 1), false),
        x[3], x[2]);
    return term_select(
        terms,
        term_apply(terms, OP_EQ, x[0], term_number(terms, term_at(terms, x[0])->kind, 0), false),
        rest, x[1]);
}

static TermId timed_term(Translation *t, const Node *node, TermId *x) {
    Terms *terms = t->terms;
    const Node *first = node->arity ? typing_node(t->typing, node->operands[0]) : node;
    double amount = 0;
    switch (node->op) {
    case OP_MEM: return delayed_by(t, node->operands[0], 1);
    case OP_DELAY:
        return term_value(terms, x[1], &amount)
                   ? delayed_by(t, node->operands[0], amount)
                   : delay_term(t, node->operands[0], x[1], typing_operand(t->typing, node, 1));
    case OP_PREFIX: {
        TermId one = term_number(terms, KIND_INT, 1);
        TermId later = term_add(terms, (Term){.form = TERM_DELAY,
                                              .op = OP_DELAY,
                                              .arity = 2,
                                              .operands = (TermId[]){one, one},
                                              .surely_delays = true});
        return term_select(terms, later, x[0], delayed_by(t, node->operands[1], 1));
    }
    case OP_UP:
    case OP_DOWN:
    case OP_SAMPLE: return moved(t, node, x[0], 0);
    case OP_SERIALIZE:
        return first->op != OP_VECTORIZE
                   ? atom_of(t, node, x)
                   : delayed_by(t, first->operands[0],
                                t->typing->settings->vectorize == VECTORIZE_CAUSAL
                                    ? (double)first->size - 1
                                    : 0);
    case OP_RWTABLE: x[3] = unclamped(t, x[3], node->size); G_GNUC_FALLTHROUGH;
    case OP_RDTABLE: x[1] = unclamped(t, x[1], node->size); G_GNUC_FALLTHROUGH;
    default: return atom_of(t, node, x);
    }
}

// On a loop, a vector's delay has an operand that is still to come.
static TermId vector_term(Translation *t, const Node *node, TermId *x) {
    bool is_complete = true;
    for (size_t i = 0; i < node->arity; i++) {
        is_complete &= x[i] != NO_TERM;
    }
    if (node->op == OP_MEM ||
        (node->op == OP_DELAY && !graph_operand(t->typing->graph, node, 1)->shape)) {
        return timed_term(t, node, x);
    }
    return is_complete ? atom_of(t, node, x)
                       : term_add(t->terms, (Term){.form = TERM_ATOM,
                                                   .op = OP_ALIAS,
                                                   .kind = node->kind,
                                                   .size = t->terms->terms->len,
                                                   .is_vector = true});
}

// The cast of a whole number is 0 when that is.
static TermId condition_of(const Translation *t, TermId selector, NodeId id) {
    const Node *node = typing_node(t->typing, id);
    const Term *cast = term_at(t->terms, selector);
    if (!t->rewriting.knows_switches || selector != t->own[id] || node->op != OP_INT ||
        cast->op != OP_INT || cast->operands[0] != operand_term(t, node, 0)) {
        return selector;
    }
    Interval values = typing_operand(t->typing, node, 0);
    return values.whole && interval_within(values, INT32_MIN, INT32_MAX)
               ? term_apply(t->terms, OP_NE, cast->operands[0],
                            term_number(t->terms, KIND_FLOAT, 0), false)
               : selector;
}

// `is_in_range` if the operands are in the node's own intervals, or are 0.
TermId pointwise_term(Translation *t, const Node *node, const TermId *x, bool is_in_range) {
    t->terms->spelling = spelling_of_operands(t, node);
    return node->op == OP_SELECT2
               ? term_select(t->terms, condition_of(t, x[0], node->operands[0]), x[1], x[2])
               : term_apply(t->terms, node->op, x[0], node->arity > 1 ? x[1] : NO_TERM,
                            is_in_range && node_never_wraps(t->typing, node));
}

// The second side must keep whatever may be undefined.
static bool may_drop(const Translation *t, NodeId id) {
    return t->terms->side == 0 || !t->is_reached[id];
}

static TermId term_of(Translation *t, NodeId id) {
    const Node *node = typing_node(t->typing, id);
    Terms *terms = t->terms;
    g_autofree TermId *x = SCRATCH_NEW(TermId, node->arity + 4);
    for (size_t i = 0; i < node->arity; i++) {
        x[i] = operand_term(t, node, i);
    }
    if (node->shape) {
        return vector_term(t, node, x);
    }
    bool is_folded = op_is_numeric(node->op) && term_at(terms, x[0])->op == OP_LITERAL &&
                     term_at(terms, x[node->arity - 1])->op == OP_LITERAL;
    size_t decided = node->arity && !is_folded
                         ? decided_operand(t->typing, node, t->rewriting.drops_clamps)
                         : node->arity;
    for (size_t i = 0; i < node->arity && node->op != OP_ATTACH && node->op != OP_PIN; i++) {
        decided = i == decided || may_drop(t, node->operands[i]) ? decided : node->arity;
    }
    if (decided < node->arity) {
        return x[decided];
    }
    return op_is_numeric(node->op) || node->op == OP_SELECT2 ? pointwise_term(t, node, x, true)
           : node->op == OP_SELECT3                          ? select3_term(terms, x)
                                                             : timed_term(t, node, x);
}

static TermId literal_term(Translation *t, NodeId id) {
    const Node *node = typing_node(t->typing, id);
    Terms *terms = t->terms;
    const Side *side = t->side;
    bool is_rounded = side->meanings && node->kind == KIND_FLOAT;
    Constant value = constant_of_literal(
        terms, node->kind, is_rounded ? round_to(terms->precision, node->value) : node->value,
        side->is_compiled);
    if (is_rounded && side->meanings[id] &&
        literal_may_mean(terms->precision, node->value, side->meanings[id])) {
        value.exact = side->meanings[id];
    }
    return term_of_constant(terms, node->kind, value);
}

// NO_TERM unless the node is the same number at every tick.
static TermId constant_of(Translation *t, NodeId id) {
    const Node *node = typing_node(t->typing, id);
    const Settings *settings = t->typing->settings;
    bool is_folded = !node->shape && (node_is_pointwise(node) || node->op == OP_PIN);
    for (size_t i = 0; is_folded && i < node->arity; i++) {
        is_folded = t->own[node->operands[i]] != NO_TERM;
    }
    switch (node->op) {
    case OP_LITERAL: return literal_term(t, id);
    case OP_SAMPLE_RATE: return term_number(t->terms, KIND_INT, settings->sample_rate);
    case OP_MEM:
        return term_is_number(t->terms, t->own[node->operands[0]], 0) ? t->own[node->operands[0]]
                                                                      : NO_TERM;
    case OP_BLOCK_SIZE: return term_number(t->terms, KIND_INT, settings->block_size);
    default: break;
    }
    Interval interval = t->typing->intervals[id];
    return is_folded ? term_of(t, id)
           : t->rewriting.drops_clamps && !node->shape && interval_is_point(interval) &&
                   may_drop(t, id)
               ? term_number(t->terms, node->kind, interval.low)
               : NO_TERM;
}

static const Timing *find_timings(const Translation *t) {
    const Graph *graph = t->typing->graph;
    Arena *arena = t->terms->arena;
    Timing *timings = ARENA_NEW(arena, Timing, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (id && graph_node(graph, id - 1)->rate == node->rate) {
            timings[id].domain = timings[id - 1].domain;
        } else {
            mpq_srcptr rate = rational_quotient(arena, node->rate, graph_tick_rate(graph));
            timings[id].domain =
                number_of(t->terms->domains,
                          arena_printf(arena, "%zu %s", t->depth, rational_text(arena, rate)));
        }
        if (node->clock != BASE_CLOCK) {
            timings[id].clock = &t->own[node->clock];
            timings[id].outer = &timings[node->clock];
        }
    }
    return timings;
}

static void move_to(Translation *t, NodeId id) {
    Terms *terms = t->terms;
    const Node *node = typing_node(t->typing, id);
    terms->origin = node->origin;
    terms->is_at_risk = t->is_at_risk[id];
    terms->has_margin = t->side->is_compiled && has_margin(t->typing, node);
    terms->overflows = may_overflow_first(t->typing, t->side->usual, id);
    terms->timing = t->timings[id];
}

// The intervals in a generator hold only for as long as its table is. Where a node is undefined,
// its interval is of what IEEE makes of it, and says nothing of its term.
static void note_node(Translation *t, NodeId id) {
    Interval interval = t->typing->intervals[id];
    Term *term = term_to_change(t->terms, t->own[id]);
    Interval usual = t->side->usual[id];
    term->magnitude = fmin(term->magnitude, interval_magnitude(usual));
    term->least =
        fmax(term->least,
             interval_has_numbers(usual) ? fmax(usual.gap, fmax(usual.low, -usual.high)) : 0);
    term->is_bounded |= interval_magnitude(interval) < INFINITY;
    term->is_finite |= interval_is_finite(interval);
    if (t->depth == 0 && !t->may_be_undefined[id] && !interval.may_be_nan &&
        !interval_contains(interval, 0)) {
        term_set_nonzero(t->terms, t->own[id]);
    }
    if (t->rewriting.moves_delays) {
        note_rest(t, id);
    }
    if (t->spellings) {
        t->spellings[id] = spelling_of(t, id);
    }
}

// What the roots are computed from, with all of its clocks.
static const bool *find_played(Arena *arena, const Graph *graph, const NodeId *roots,
                               size_t count) {
    GArray *all = g_array_append_vals(arena_array(arena, sizeof(NodeId)), roots, (guint)count);
    const bool *is_played = NULL;
    for (guint known = 0; !is_played || known < all->len;) {
        known = all->len;
        is_played = graph_cone(arena, graph, (const NodeId *)(void *)all->data, known,
                               edge_is_sampled, NULL);
        for (NodeId id = 0; id < graph->count; id++) {
            NodeId clock = graph_node(graph, id)->clock;
            if (is_played[id] && clock != BASE_CLOCK && !is_played[clock]) {
                g_array_append_val(all, clock);
            }
        }
    }
    return is_played;
}

static const TermId *translate(Translation t, const NodeId *roots, size_t count, TermId *by_node,
                               const Timing **timings) {
    const Graph *graph = t.typing->graph;
    Arena *arena = t.terms->arena;
    const bool *is_played = find_played(arena, graph, roots, count);
    GArray *generators = arena_array(arena, sizeof(NodeId));
    t.own = ARENA_NEW(arena, TermId, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        t.own[id] = NO_TERM;
        if (is_played[id] && operand_is_generator(graph_node(graph, id), 0)) {
            g_array_append_val(generators, graph_node(graph, id)->operands[0]);
        }
    }
    Translation inner = t;
    inner.depth++;
    t.generators = generators->len ? translate(inner, (const NodeId *)(void *)generators->data,
                                               generators->len, by_node, NULL)
                                   : t.own;
    t.timings = timings ? (*timings = find_timings(&t)) : find_timings(&t);
    t.spellings = graph_has_op(graph, OP_COPYSIGN) || graph_has_op(graph, OP_ATAN2)
                      ? ARENA_NEW(arena, uint32_t, graph->count)
                      : NULL;
    t.rests = ARENA_NEW(arena, Rest, graph->count);
    t.promises = arena_array(arena, sizeof(Promise));
    t.moved = arena_table(arena, g_str_hash, g_str_equal);
    for (int are_constants_done = 0; are_constants_done < 2; are_constants_done++) {
        for (NodeId id = 0; id < graph->count; id++) {
            if (!is_played[id] || t.own[id] != NO_TERM) {
                continue;
            }
            move_to(&t, id);
            by_node[id] = t.own[id] = are_constants_done ? term_of(&t, id) : constant_of(&t, id);
            if (t.own[id] != NO_TERM) {
                note_node(&t, id);
            }
        }
    }
    for (guint i = 0; i < t.promises->len; i++) {
        const Promise *promise = &g_array_index(t.promises, Promise, i);
        Term *delay = term_to_change(t.terms, promise->delay);
        TermId operands[] = {t.own[promise->source], delay->operands[1]};
        delay->operands = arena_copy(t.terms->arena, operands, sizeof operands);
    }
    return t.own;
}

Translated terms_of_graph(Terms *terms, const Side *side, Rewriting rewriting) {
    const Graph *graph = side->typing.graph;
    bool *is_at_risk = ARENA_NEW(terms->arena, bool, graph->count);
    TermId *by_node = ARENA_NEW(terms->arena, TermId, graph->count);
    const NodeId *outputs = output_nodes(terms->arena, graph);
    for (NodeId id = 0; id < graph->count; id++) {
        by_node[id] = NO_TERM;
    }
    for (guint i = 0; i < side->risks->len; i++) {
        const Risk *risk = &g_array_index(side->risks, Risk, i);
        is_at_risk[risk->node] |= !risk->is_unbounded;
    }
    Translation t = {terms,      &side->typing,
                     side,       rewriting,
                     is_at_risk, .loops = graph_components(terms->arena, graph, NULL, NULL)};
    terms->spreads_choices = rewriting.spreads_choices;
    t.users = graph_users(terms->arena, graph);
    t.is_reached = find_reached(terms->arena, graph, &t.loops, is_at_risk);
    t.may_be_undefined = find_undefined(terms->arena, t.typing, t.is_reached);
    Translated translated = {by_node, NULL};
    translate(t, outputs, graph->outputs->len, by_node, &translated.timings);
    return translated;
}
