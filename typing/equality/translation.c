#include "typing/equality/translation.h"

#include "semantics/signal/traversal.h"
#include "typing/equality/constants.h"
#include "typing/intervals/arithmetic.h"

enum {
    MOST_STRIPPED = 4096,
    MOST_MOVED_DEPTH = 64,
    LONGEST_MERGED = 1 << 30,
    MOST_SHIFTED = 100000
};

static const double MARGIN = 0x1p-20;

typedef struct {
    TermId delay;
    NodeId source;
} Promise;

// A node while the signals that it is a function of are 0.
typedef struct {
    double value;  // as executed
    size_t height; // of that function; 0 for a constant, and for what counts as a signal itself
} Rest;

typedef struct {
    Terms *terms;
    const Typing *typing;
    const Side *side;
    Rewriting rewriting;
    const bool *is_at_risk;       // by node
    const bool *may_be_undefined; // by node: the same, or something that flows into it
    Components loops;
    TermId *own;              // by node, at this depth
    const TermId *generators; // by node, one deeper
    Rest *rests;              // by node
    size_t depth;
    GArray *promises;  // of Promise
    GHashTable *moved; // a term and a way of moving it, to one more than the result
} Translation;

static TermId operand_term(const Translation *t, const Node *node, size_t index) {
    return (operand_is_generator(node, index) ? t->generators : t->own)[node->operands[index]];
}

static bool constant_operand(const Translation *t, const Node *node, size_t index, double *value) {
    TermId id = operand_term(t, node, index);
    return id != NO_TERM && term_value(t->terms, id, value) && isfinite(*value);
}

static bool never_wraps(const Typing *typing, const Node *node) {
    Interval a = typing_operand(typing, node, 0);
    Interval b = typing_operand(typing, node, node->arity - 1);
    double most = interval_magnitude(a);
    switch (node->op) {
    case OP_ADD: return a.low + b.low >= INT32_MIN && a.high + b.high <= INT32_MAX;
    case OP_SUB: return a.low - b.high >= INT32_MIN && a.high - b.low <= INT32_MAX;
    case OP_MUL: return most * interval_magnitude(b) <= INT32_MAX;
    case OP_INT_POW: return pow(most, b.high) < INT32_MAX;
    default: return most <= INT32_MAX;
    }
}

// ---- Delays

// A signal as `factor * (float)(whole * source)`, delayed by `amount`.
typedef struct {
    NodeId source;
    double amount;
    TermId factor, whole;
    bool never_wraps;
} Stripped;

static bool strip_factor(Translation *t, Stripped *s, const Node *node) {
    double value = 0;
    size_t gain = node->op == OP_MUL && constant_operand(t, node, 0, &value) ? 0 : 1;
    if (node->op != OP_NEG &&
        !(constant_operand(t, node, gain, &value) && (value != 0 || node->op == OP_MUL))) {
        return false;
    }
    TermId *factor = node->kind == KIND_INT ? &s->whole : &s->factor;
    TermId by =
        node->op == OP_NEG ? term_number(t->terms, node->kind, -1) : operand_term(t, node, gain);
    TermId product = node->kind == KIND_INT ? term_apply(t->terms, OP_MUL, *factor, by, false)
                                            : term_scale(t->terms, node->op, *factor, by);
    if (!term_value(t->terms, product, &value) ||
        (node->kind == KIND_FLOAT && !(fabs(value) > 1e-30 && fabs(value) < 1e30))) {
        return false;
    }
    *factor = product;
    s->never_wraps &=
        node->kind == KIND_FLOAT || (never_wraps(t->typing, node) && fabs(value) < LONGEST_MERGED &&
                                     interval_magnitude(t->typing->intervals[s->source]) > 0);
    s->source = node->operands[1 - gain];
    return true;
}

// Constant gains and constant delays commute with a delay.
static bool strip(Translation *t, Stripped *s, bool merges) {
    const Node *node = typing_node(t->typing, s->source);
    double amount = node->op == OP_MEM;
    if (t->own[s->source] != NO_TERM &&
        term_at(t->terms, t->own[s->source])->form == TERM_CONSTANT) {
        return false;
    }
    if (node->op == OP_MUL || node->op == OP_DIV || node->op == OP_NEG) {
        return strip_factor(t, s, node);
    }
    for (size_t i = node->op == OP_SUB; (node->op == OP_ADD || node->op == OP_SUB) && i < 2; i++) {
        TermId zero = operand_term(t, node, i);
        if (zero != NO_TERM && term_is_number(t->terms, zero, 0)) {
            s->source = node->operands[1 - i];
            return true;
        }
    }
    bool is_delay =
        merges &&
        (node->op == OP_MEM || (node->op == OP_DELAY && constant_operand(t, node, 1, &amount))) &&
        amount >= 0 && s->amount + amount < LONGEST_MERGED;
    if (!is_delay && node->op != OP_ATTACH && node->op != OP_PIN && node->op != OP_FLOAT) {
        return false;
    }
    s->amount += amount;
    s->source = node->operands[0];
    return true;
}

static TermId scaled(Terms *terms, TermId factor, TermId id, bool never_wraps) {
    return rational_is_one(term_at(terms, factor)->value.exact)
               ? id
               : term_apply(terms, OP_MUL, factor, id, never_wraps);
}

static TermId plain_delay(Translation *t, NodeId source, TermId amount, Interval amounts) {
    Terms *terms = t->terms;
    const Node *node = typing_node(t->typing, source);
    Stripped s = {source, 0, TERM_ONE, term_number(terms, KIND_INT, 1), true};
    for (int i = 0; i < MOST_STRIPPED && !node->shape &&
                    strip(t, &s, interval_within(amounts, 0, LONGEST_MERGED - 1));
         i++) {
    }
    Kind kind = typing_node(t->typing, s.source)->kind;
    TermId known = t->own[s.source];
    TermId operands[] = {NO_TERM, s.amount > 0
                                      ? term_apply(terms, OP_ADD, amount,
                                                   term_number(terms, KIND_INT, s.amount), true)
                                      : amount};
    if (known != NO_TERM && term_at(terms, known)->form == TERM_CONSTANT) {
        TermId *factor = kind == KIND_INT ? &s.whole : &s.factor;
        *factor = kind == KIND_INT ? term_apply(terms, OP_MUL, *factor, known, false)
                                   : term_scale(terms, OP_MUL, *factor, known);
        kind = KIND_INT;
        operands[0] = term_number(terms, KIND_INT, 1);
    }
    TermId id =
        term_add(terms, (Term){.form = TERM_DELAY,
                               .op = OP_DELAY,
                               .kind = kind,
                               .arity = 2,
                               .operands = operands,
                               .surely_delays = amounts.low + s.amount >= 1 && amounts.low >= 0,
                               .is_vector = node->shape != NULL,
                               .is_at_risk = terms->is_at_risk,
                               .source = s.source});
    if (operands[0] == NO_TERM) {
        g_array_append_val(t->promises, ((Promise){id, s.source}));
    }
    id = kind == KIND_INT ? scaled(terms, s.whole, id, s.never_wraps) : id;
    return node->kind == KIND_INT ? id : scaled(terms, s.factor, term_real(terms, id), false);
}

static TermId pointwise_term(Translation *t, const Node *node, const TermId *x, bool is_in_range);

// A function of the present sample commutes with a delay, whose first samples are 0, if it is 0
// while its signals are.
static void note_rest(Translation *t, NodeId id) {
    const Node *node = typing_node(t->typing, id);
    Rest rest = {0};
    if (term_value(t->terms, t->own[id], &rest.value) || node->shape ||
        t->loops.is_loop[t->loops.of_node[id]] ||
        (!op_is_numeric(node->op) && node->op != OP_SELECT2)) {
        t->rests[id] = rest;
        return;
    }
    Number operands[3] = {{0}};
    for (size_t i = 0; i < node->arity; i++) {
        Rest own = t->rests[node->operands[i]];
        operands[i] = (Number){graph_operand(t->typing->graph, node, i)->kind, own.value};
        rest.height = MAX(rest.height, own.height + 1);
    }
    double a = operands[0].value;
    double b = operands[node->arity - 1].value;
    bool is_choice = node->op == OP_SELECT2;
    rest.value = is_choice ? operands[chosen_operand(OP_SELECT2, a)].value
                           : operator_fold(node->op, operands, t->terms->precision).value;
    bool is_known = rest.height < MOST_MOVED_DEPTH && isfinite(a) && isfinite(b) &&
                    isfinite(rest.value) && (is_choice || !operator_is_undefined(node->op, a, b));
    t->rests[id] = is_known ? rest : (Rest){0};
}

static TermId shifted(Translation *t, NodeId id, TermId amount, Interval amounts, size_t depth);

// The node's function, of its signals delayed.
static TermId on_shifted(Translation *t, NodeId id, TermId amount, Interval amounts, size_t depth) {
    const Node *node = typing_node(t->typing, id);
    TermId x[3] = {NO_TERM, NO_TERM, NO_TERM};
    bool is_small_at_rest = true;
    for (size_t i = 0; i < node->arity; i++) {
        TermId own = operand_term(t, node, i);
        x[i] = term_at(t->terms, own)->op == OP_LITERAL
                   ? own
                   : shifted(t, node->operands[i], amount, amounts, depth + 1);
        is_small_at_rest &= x[i] == own || t->rests[node->operands[i]].value == 0;
    }
    t->terms->is_at_risk = t->is_at_risk[id];
    TermId result = pointwise_term(t, node, x, is_small_at_rest);
    t->terms->is_at_risk = false;
    return result;
}

// The node delayed; but where that is 0 for want of a past, its value at rest.
static TermId shifted(Translation *t, NodeId id, TermId amount, Interval amounts, size_t depth) {
    const Node *node = typing_node(t->typing, id);
    double ticks = 0;
    bool is_fixed = term_value(t->terms, amount, &ticks);
    char *key = arena_printf(t->terms->arena, is_fixed ? "%u by %.0f" : "%u at %.0f", id,
                             is_fixed ? ticks : amount);
    TermId known = GPOINTER_TO_UINT(g_hash_table_lookup(t->moved, key));
    if (known) {
        return known - 1;
    }
    bool goes_on = depth < MOST_MOVED_DEPTH && g_hash_table_size(t->moved) < MOST_SHIFTED;
    double more = node->op == OP_MEM;
    if (goes_on && is_fixed && !node->shape && !t->loops.is_loop[t->loops.of_node[id]] &&
        (node->op == OP_MEM || (node->op == OP_DELAY && constant_operand(t, node, 1, &more))) &&
        more >= 0 && ticks + more < LONGEST_MERGED && t->rests[node->operands[0]].value == 0) {
        known = shifted(t, node->operands[0], term_number(t->terms, KIND_INT, ticks + more),
                        interval_point(ticks + more), depth + 1);
    } else if (t->rests[id].height && (goes_on || t->rests[id].value != 0)) {
        known = on_shifted(t, id, amount, amounts, depth);
    } else {
        known = plain_delay(t, id, amount, amounts);
    }
    g_hash_table_insert(t->moved, key, GUINT_TO_POINTER(known + 1));
    return known;
}

static TermId delay_term(Translation *t, NodeId source, TermId amount, Interval amounts) {
    return t->rewriting.moves_delays && !t->terms->is_at_risk && amounts.low >= 0 &&
                   t->rests[source].value == 0
               ? shifted(t, source, amount, amounts, 0)
               : plain_delay(t, source, amount, amounts);
}

static TermId delayed_by(Translation *t, NodeId source, double amount) {
    return amount <= 0 && t->own[source] != NO_TERM && !t->terms->is_at_risk
               ? t->own[source]
               : delay_term(t, source, term_number(t->terms, KIND_INT, amount),
                            interval_point(amount));
}

// ---- Rates and clocks

static bool is_switch(const Control *control) {
    return control->widget == WIDGET_BUTTON || control->widget == WIDGET_CHECKBOX;
}

static TermId atom_of(Translation *t, const Node *node, TermId *operands) {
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
    // Induction on time says nothing of the future, and we nothing of foreign code, so these equal
    // no other term.
    atom.size = looks_ahead || node->op == OP_FOREIGN ? -(int64_t)t->terms->terms->len : atom.size;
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
    if ((op_is_numeric(term.op) || term.op == OP_SELECT2) && !term.is_vector &&
        depth < MOST_MOVED_DEPTH) {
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
static TermId pointwise_term(Translation *t, const Node *node, const TermId *x, bool is_in_range) {
    return node->op == OP_SELECT2
               ? term_select(t->terms, condition_of(t, x[0], node->operands[0]), x[1], x[2])
               : term_apply(t->terms, node->op, x[0], node->arity > 1 ? x[1] : NO_TERM,
                            is_in_range && never_wraps(t->typing, node));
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
        terms->arena, terms->precision, node->kind,
        is_rounded ? round_to(terms->precision, node->value) : node->value, side->is_compiled);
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
           : t->rewriting.drops_clamps && !node->shape && interval_is_point(interval)
               ? term_number(t->terms, node->kind, interval.low)
               : NO_TERM;
}

static Interval widened(Interval x) {
    double room = x.low == x.high ? 0 : MARGIN * interval_magnitude(x);
    return interval_with_nan(interval_between(x.low - room, x.high + room), x.may_be_nan);
}

// Whether it stays defined if its operands are rounded in another way.
static bool has_margin(const Typing *typing, const Node *node) {
    if (!op_is_numeric(node->op) || operator_of(node->op)->hazard == HAZARD_NONE) {
        return false;
    }
    Interval a = typing_operand(typing, node, 0);
    Interval b = typing_operand(typing, node, node->arity - 1);
    Operation operation = {node->op, graph_operand(typing->graph, node, 0)->kind, widened(a),
                           widened(b)};
    return operation.first == KIND_FLOAT && interval_is_finite(b) &&
           (node->op == OP_DIV || interval_is_finite(a)) && !operation_may_be_undefined(&operation);
}

static void move_to(Translation *t, NodeId id) {
    Terms *terms = t->terms;
    const Node *node = typing_node(t->typing, id);
    const Node *last = id ? typing_node(t->typing, id - 1) : NULL;
    terms->origin = node->origin;
    terms->is_at_risk = t->is_at_risk[id];
    terms->has_margin = has_margin(t->typing, node);
    terms->timing.clock = node->clock == BASE_CLOCK ? NULL : &t->own[node->clock];
    if (last && last->rate == node->rate && terms->timing.domain) {
        return;
    }
    mpq_ptr rate = rational_new(terms->arena);
    mpq_div(rate, node->rate, graph_tick_rate(t->typing->graph));
    char *key = arena_printf(terms->arena, "%zu %s", t->depth, rational_text(terms->arena, rate));
    if (!g_hash_table_contains(terms->domains, key)) {
        g_hash_table_insert(terms->domains, key,
                            GUINT_TO_POINTER(g_hash_table_size(terms->domains) + 1));
    }
    terms->timing.domain = GPOINTER_TO_UINT(g_hash_table_lookup(terms->domains, key));
}

// The intervals in a generator hold only for as long as its table is. Where a node is undefined,
// its interval is of what IEEE makes of it, and says nothing of its term.
static void note_interval(Translation *t, NodeId id) {
    Interval interval = t->typing->intervals[id];
    if (t->own[id] != NO_TERM && t->depth == 0 && !t->may_be_undefined[id] &&
        !interval.may_be_nan && !interval_contains(interval, 0)) {
        term_set_nonzero(t->terms, t->own[id]);
    }
}

static const TermId *translate(Translation t, const NodeId *roots, size_t count, TermId *by_node) {
    const Graph *graph = t.typing->graph;
    Arena *arena = t.terms->arena;
    const bool *is_played = graph_cone(arena, graph, roots, count, edge_is_sampled, NULL);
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
                                               generators->len, by_node)
                                   : t.own;
    t.rests = ARENA_NEW(arena, Rest, graph->count);
    t.promises = arena_array(arena, sizeof(Promise));
    t.moved = arena_table(arena, g_str_hash, g_str_equal);
    for (int are_constants_done = 0; are_constants_done < 2; are_constants_done++) {
        t.terms->timing.domain = 0;
        for (NodeId id = 0; id < graph->count; id++) {
            move_to(&t, id);
            if (is_played[id] && t.own[id] == NO_TERM) {
                by_node[id] = t.own[id] =
                    are_constants_done ? term_of(&t, id) : constant_of(&t, id);
                note_interval(&t, id);
                if (t.own[id] != NO_TERM && t.rewriting.moves_delays) {
                    note_rest(&t, id);
                }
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

// What is guarded is undefined only up to its guard, which comes before any delay.
static const bool *find_undefined(Arena *arena, const Typing *typing, const Components *loops,
                                  const bool *is_at_risk) {
    const Graph *graph = typing->graph;
    bool *is_reached = ARENA_NEW(arena, bool, loops->count);
    bool *is_undefined = ARENA_NEW(arena, bool, graph->count);
    for (NodeId i = 0; i < graph->count; i++) {
        NodeId id = loops->order[i];
        const Node *node = graph_node(graph, id);
        is_reached[loops->of_node[id]] |= is_at_risk[id];
        for (size_t j = 0; j < node->arity; j++) {
            is_reached[loops->of_node[id]] |= is_reached[loops->of_node[node->operands[j]]];
        }
    }
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        Premises premises = premises_of(graph, id);
        is_undefined[id] = is_reached[loops->of_node[id]];
        for (size_t i = 0; i < premises.count; i++) {
            is_undefined[id] |= risk_remains(typing, &(Facts){0}, &premises.risks[i]);
        }
        for (size_t i = node->op == OP_MEM || node->op == OP_DELAY; i < node->arity; i++) {
            is_undefined[id] |= is_undefined[node->operands[i]];
        }
    }
    return is_undefined;
}

const TermId *terms_of_graph(Terms *terms, const Side *side, Rewriting rewriting) {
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
    t.may_be_undefined = find_undefined(terms->arena, t.typing, &t.loops, is_at_risk);
    translate(t, outputs, graph->outputs->len, by_node);
    return by_node;
}
