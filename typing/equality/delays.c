// One form for a delay: gains come out of it, delays in a row are merged, and functions may follow
// it.
#include "typing/equality/translator.h"
#include "typing/equality/undefined.h"

enum {
    MOST_STRIPPED = 4096,
    MOST_SPREAD_DEPTH = 8,
    LONGEST_MERGED = 1 << 30,
    MOST_SHIFTED = 100000,
    LARGEST_AT_REST = 1 << 20
};

static bool constant_operand(const Translation *t, const Node *node, size_t index, double *value) {
    TermId id = operand_term(t, node, index);
    return id != NO_TERM && term_value(t->terms, id, value) && isfinite(*value);
}

// A signal as `factor * (float)(whole * source)`, delayed by `amount`.
typedef struct {
    NodeId source;
    double amount;
    TermId factor, whole;
    bool never_wraps;
    bool is_shared; // something else reads a node that it has been through
} Stripped;

static bool strip_factor(Translation *t, Stripped *s, const Node *node) {
    double value = 0;
    size_t gain = node->op == OP_MUL && constant_operand(t, node, 0, &value) ? 0 : 1;
    if (node->op != OP_NEG &&
        !(constant_operand(t, node, gain, &value) && (value != 0 || node->op == OP_MUL))) {
        return false;
    }
    // What is left out is the ratio of two such factors, and so is within the range of floats.
    double most = t->terms->precision == PRECISION_SINGLE ? 1e15 : 1e30;
    TermId *factor = node->kind == KIND_INT ? &s->whole : &s->factor;
    TermId by =
        node->op == OP_NEG ? term_number(t->terms, node->kind, -1) : operand_term(t, node, gain);
    TermId product = node->kind == KIND_INT ? term_apply(t->terms, OP_MUL, *factor, by, false)
                                            : term_scale(t->terms, node->op, *factor, by);
    if (!term_value(t->terms, product, &value) ||
        (node->kind == KIND_FLOAT && !(fabs(value) > 1 / most && fabs(value) < most))) {
        return false;
    }
    *factor = product;
    s->never_wraps &= node->kind == KIND_FLOAT ||
                      (node_never_wraps(t->typing, node) && fabs(value) < LONGEST_MERGED &&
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
        return !may_overflow_first(t->typing, t->side->usual, s->source) &&
               strip_factor(t, s, node);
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

static bool has_other_users(const Translation *t, NodeId id) {
    return t->users.starts[id + 1] - t->users.starts[id] > 1;
}

// On a loop no function follows a delay, but a sum that nothing else reads may.
static bool is_spread(const Translation *t, NodeId id, size_t depth) {
    const Node *node = typing_node(t->typing, id);
    return t->rewriting.moves_delays && !t->terms->is_at_risk && depth < MOST_SPREAD_DEPTH &&
           (node->op == OP_ADD || node->op == OP_SUB) && node->kind == KIND_FLOAT && !node->shape &&
           t->loops.is_loop[t->loops.of_node[id]] &&
           !may_overflow_first(t->typing, t->side->usual, id);
}

static TermId plain_delay(Translation *t, NodeId source, TermId amount, Interval amounts,
                          size_t depth) {
    Terms *terms = t->terms;
    const Node *node = typing_node(t->typing, source);
    Stripped s = {
        source, 0, TERM_ONE, term_number(terms, KIND_INT, 1), true, has_other_users(t, source)};
    for (int i = 0; i < MOST_STRIPPED && !node->shape &&
                    strip(t, &s, interval_within(amounts, 0, LONGEST_MERGED - 1));
         i++) {
        s.is_shared |= has_other_users(t, s.source);
    }
    Kind kind = typing_node(t->typing, s.source)->kind;
    TermId known = term_off_tie(terms, t->own[s.source]);
    TermId operands[] = {NO_TERM, s.amount > 0
                                      ? term_apply(terms, OP_ADD, amount,
                                                   term_number(terms, KIND_INT, s.amount), true)
                                      : amount};
    if (amounts.low >= 0 && !s.is_shared && is_spread(t, s.source, depth)) {
        const Node *sum = typing_node(t->typing, s.source);
        Interval later = interval_between(amounts.low + s.amount, amounts.high + s.amount);
        TermId a = plain_delay(t, sum->operands[0], operands[1], later, depth + 1);
        TermId b = plain_delay(t, sum->operands[1], operands[1], later, depth + 1);
        return scaled(terms, s.factor, term_apply(terms, sum->op, a, b, false), false);
    }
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

// Whether the value at rest is the same over the reals as it is when executed.
static bool is_exact_at_rest(const Translation *t, const Node *node, double value) {
    bool are_silent = true;
    bool are_whole = true;
    bool has_zero = false;
    for (size_t i = 0; i < node->arity; i++) {
        TermId own = operand_term(t, node, i);
        double rest = t->rests[node->operands[i]].value;
        bool is_constant = term_at(t->terms, own)->op == OP_LITERAL;
        are_silent &= is_constant || rest == 0;
        are_whole &= !is_constant || (rest == floor(rest) && term_is_number(t->terms, own, rest));
        has_zero |= rest == 0;
    }
    return (value == 0 && (are_silent || (node->op == OP_MUL && has_zero))) ||
           (are_whole && value == floor(value) && fabs(value) < LARGEST_AT_REST &&
            (are_silent || op_is_arithmetic(node->op)));
}

// A function of the present sample commutes with a delay, whose first samples are 0, if it is 0
// while its signals are.
void note_rest(Translation *t, NodeId id) {
    const Node *node = typing_node(t->typing, id);
    Rest rest = {0};
    if (term_value(t->terms, t->own[id], &rest.value) || node->shape ||
        t->loops.is_loop[t->loops.of_node[id]] || t->terms->overflows ||
        op_reads_sign_of_zero(node->op) || (!op_is_numeric(node->op) && node->op != OP_SELECT2)) {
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
                    is_exact_at_rest(t, node, rest.value) &&
                    (is_choice || !operator_is_undefined(node->op, a, b));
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
        known = plain_delay(t, id, amount, amounts, 0);
    }
    g_hash_table_insert(t->moved, key, GUINT_TO_POINTER(known + 1));
    return known;
}

TermId delay_term(Translation *t, NodeId source, TermId amount, Interval amounts) {
    return t->rewriting.moves_delays && !t->terms->is_at_risk && amounts.low >= 0 &&
                   t->rests[source].value == 0
               ? shifted(t, source, amount, amounts, 0)
               : plain_delay(t, source, amount, amounts, 0);
}

TermId delayed_by(Translation *t, NodeId source, double amount) {
    return amount <= 0 && t->own[source] != NO_TERM && !t->terms->is_at_risk
               ? t->own[source]
               : delay_term(t, source, term_number(t->terms, KIND_INT, amount),
                            interval_point(amount));
}
