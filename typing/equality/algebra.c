#include "typing/equality/algebra.h"

#include "typing/equality/inequalities.h"

enum { MOST_SPLITS = 10 };

static Definition just(Polynomial value) {
    return (Definition){.count = 1, .values = {value}};
}

static Polynomial operand_of(Ring *ring, const Known *known, const Term *term, size_t index) {
    return multiple_as_polynomial(ring, known->now[term->operands[index]]);
}

// A condition as 0 or 1. Its real twin follows it at once.
static bool truth_of(Ring *ring, const Known *known, TermId condition, TermId limit,
                     Polynomial *truth) {
    const Term *term = term_at(known->terms, condition);
    bool is_known =
        term->is_boolean && term->twin < limit && known->now[term->twin].base != NO_TERM;
    *truth = is_known ? multiple_as_polynomial(ring, known->now[term->twin]) : *truth;
    return is_known;
}

static Definition definition_of_comparison(Ring *ring, const Known *known, const Term *term) {
    Polynomial a = operand_of(ring, known, term, 0);
    Polynomial b = operand_of(ring, known, term, 1);
    Polynomial no = {0};
    Polynomial yes = polynomial_whole(ring, 1);
    switch (term->op) {
    case OP_LT: return (Definition){2, {yes, no}, polynomial_difference(ring, a, b), false};
    case OP_LE: return (Definition){2, {no, yes}, polynomial_difference(ring, b, a), false};
    case OP_EQ: return (Definition){3, {no, yes, no}, polynomial_difference(ring, a, b), false};
    case OP_NE: return (Definition){3, {yes, no, yes}, polynomial_difference(ring, a, b), false};
    default: return (Definition){0};
    }
}

// An int, as a real.
static Definition definition_of_cast(Ring *ring, const Known *known, TermId whole, TermId limit) {
    const Term *term = term_at(known->terms, whole);
    Polynomial a = {0};
    Polynomial b = {0};
    if (known->now[whole].base == TERM_ONE) {
        return just(multiple_as_polynomial(ring, known->now[whole]));
    }
    if (op_is_comparison(term->op)) {
        return definition_of_comparison(ring, known, term);
    }
    if ((term->op == OP_AND || term->op == OP_OR || term->op == OP_XOR) &&
        truth_of(ring, known, term->operands[0], limit, &a) &&
        truth_of(ring, known, term->operands[1], limit, &b)) {
        Polynomial both = polynomial_product(ring, a, b);
        Polynomial either = polynomial_difference(ring, polynomial_sum(ring, a, b), both);
        return just(term->op == OP_AND  ? both
                    : term->op == OP_OR ? either
                                        : polynomial_difference(ring, either, both));
    }
    return term->is_boolean ? (Definition){2, {{0}, polynomial_whole(ring, 1)}, .is_free = true}
                            : (Definition){0};
}

static Definition definition_of_reciprocal(Ring *ring, const Known *known, Multiple divisor) {
    bool is_nonzero = mpq_sgn(divisor.scale) != 0 &&
                      (divisor.base == TERM_ONE || known->is_nonzero[divisor.base]);
    return is_nonzero
               ? just(polynomial_of(
                     ring,
                     rational_quotient(ring->arena, rational_of(ring->arena, 1, 1), divisor.scale),
                     divisor.base, divisor.base == TERM_ONE ? 0 : -1))
               : (Definition){0};
}

static Definition definition_of_atom(Ring *ring, const Known *known, const Term *term,
                                     TermId limit) {
    Polynomial truth = {0};
    if (term->op == OP_FLOAT || term_is_reciprocal(term)) {
        return term->op == OP_FLOAT
                   ? definition_of_cast(ring, known, term->operands[0], limit)
                   : definition_of_reciprocal(ring, known, known->now[term->operands[0]]);
    }
    if (term->op == OP_SELECT2 && truth_of(ring, known, term->operands[0], limit, &truth)) {
        Polynomial first = operand_of(ring, known, term, 1);
        Polynomial change = polynomial_difference(ring, operand_of(ring, known, term, 2), first);
        return just(polynomial_sum(ring, first, polynomial_product(ring, truth, change)));
    }
    if (term->op != OP_MIN && term->op != OP_MAX && term->op != OP_ABS) {
        return (Definition){0};
    }
    Polynomial a = operand_of(ring, known, term, 0);
    Polynomial b = term->op == OP_ABS ? polynomial_difference(ring, (Polynomial){0}, a)
                                      : operand_of(ring, known, term, 1);
    Polynomial test = polynomial_difference(ring, a, b);
    return term->op == OP_MIN ? (Definition){2, {a, b}, test, false}
                              : (Definition){2, {b, a}, test, false};
}

Definition definition_of(Ring *ring, const Known *known, TermId id, TermId limit) {
    const Term *term = term_at(known->terms, id);
    if (term->is_vector || ring->is_modular != (term->kind == KIND_INT)) {
        return (Definition){0};
    }
    if (term->form == TERM_ARITHMETIC) {
        return just((term->op == OP_ADD   ? polynomial_sum
                     : term->op == OP_SUB ? polynomial_difference
                                          : polynomial_product)(
            ring, operand_of(ring, known, term, 0), operand_of(ring, known, term, 1)));
    }
    return term->form == TERM_ATOM && term->kind == KIND_FLOAT
               ? definition_of_atom(ring, known, term, limit)
               : (Definition){0};
}

// ---- Cases

typedef struct {
    Ring *ring;
    const Known *known;
    TermId id;
    const Step *step;
} Identity;

typedef struct {
    Polynomial goal; // to be shown 0
    Inequality given[2 * MOST_SPLITS + 1];
    size_t count, splits;
} Case;

// A negative power is only ever of a term that is not 0, so the goal may be multiplied by it. An
// inequality might then turn round, and is left as it is.
static void substitute(Ring *ring, Case *c, TermId variable, Polynomial value) {
    int32_t least = 0;
    int32_t greatest = 0;
    polynomial_powers(c->goal, variable, &least, &greatest);
    c->goal =
        polynomial_substituted(ring, c->goal, variable, c->splits ? MIN(least, 0) : least, value);
    for (size_t i = 0; i < c->count; i++) {
        polynomial_powers(c->given[i].positive, variable, &least, &greatest);
        if (least >= 0) {
            c->given[i].positive =
                polynomial_substituted(ring, c->given[i].positive, variable, 0, value);
        }
    }
}

static void assume_case(Ring *ring, Case *c, const Definition *definition, size_t which) {
    bool is_last = which == definition->count - 1;
    c->splits++;
    if (!definition->is_free && !is_last) {
        c->given[c->count++] = (Inequality){
            polynomial_difference(ring, (Polynomial){0}, definition->test), which == 0};
    }
    if (!definition->is_free && which > 0) {
        c->given[c->count++] = (Inequality){definition->test, is_last && definition->count == 3};
    }
}

static bool goal_is_zero(Ring *ring, Case *c) {
    if (ring_is_zero(ring, c->goal)) {
        return true;
    }
    c->given[c->count] = (Inequality){c->goal, true};
    if (ring->is_modular || !c->count || !are_contradictory(ring, c->given, c->count + 1)) {
        return false;
    }
    c->given[c->count].positive = polynomial_difference(ring, (Polynomial){0}, c->goal);
    return are_contradictory(ring, c->given, c->count + 1);
}

static bool holds_in(const Identity *identity, Case c, size_t next) {
    Ring *ring = identity->ring;
    for (; next < identity->step->expansion_count && c.goal.count && ring->budget > 0; next++) {
        TermId id = identity->step->expansions[next];
        if (id > identity->id || (id < identity->id && identity->known->now[id].base == NO_TERM)) {
            return false;
        }
        Definition definition = definition_of(ring, identity->known, id, identity->id);
        if (definition.count == 1) {
            substitute(ring, &c, id, definition.values[0]);
            continue;
        }
        // NaN is neither less than 0 nor more.
        bool holds =
            definition.count > 1 && c.splits < MOST_SPLITS && !identity->known->terms->has_infinity;
        for (size_t i = 0; holds && i < definition.count; i++) {
            Case part = c;
            assume_case(ring, &part, &definition, i);
            substitute(ring, &part, id, definition.values[i]);
            holds = are_contradictory(ring, part.given, part.count) ||
                    holds_in(identity, part, next + 1);
        }
        return holds;
    }
    return goal_is_zero(ring, &c);
}

bool is_identity(Known *known, TermId id, const Step *step) {
    g_autoptr(Arena) arena = arena_new();
    Ring ring = known_open_ring(known, arena, term_at(known->terms, id)->kind);
    Case whole = {.goal = polynomial_difference(&ring, term_as_variable(&ring, id),
                                                multiple_as_polynomial(&ring, step->claim))};
    bool holds = holds_in(&(Identity){&ring, known, id, step}, whole, 0) && ring.budget > 0;
    known_close_ring(known, &ring);
    return holds;
}
