#include "typing/equality/filter.h"

#include "typing/kernel/linearity.h"

enum { LONGEST_DELAY = 1 << 24 };

// What a delay that closes a loop reads. That is in the past, of which every claim is known.
static Multiple fed_back(const Known *known, TermId delay) {
    TermId source = term_at(known->terms, delay)->operands[0];
    return known->past[source].base != NO_TERM
               ? known->past[source]
               : (Multiple){source, term_at(known->terms, TERM_ONE)->value.exact};
}

LinearPart linear_part_new(Ring *ring, const Known *known, TermId limit) {
    bool *is_unknown = ARENA_NEW(ring->arena, bool, terms_count(known->terms));
    for (TermId id = 0; id < terms_count(known->terms); id++) {
        if (term_closes_loop(known->terms, id)) {
            is_unknown[fed_back(known, id).base] = true;
        }
    }
    return (LinearPart){ring, known, limit, is_unknown};
}

// An operand by its claim if that may be used, and else as itself.
static Multiple as_known(const LinearPart *part, TermId id) {
    const Term *term = term_at(part->known->terms, id);
    return term->form == TERM_CONSTANT ? (Multiple){TERM_ONE, term->value.exact}
           : id < part->limit && part->known->now[id].base != NO_TERM
               ? part->known->now[id]
               : (Multiple){id, rational_of(part->ring->arena, 1, 1)};
}

static bool delayed_source(const LinearPart *part, TermId id, Polynomial *value) {
    Ring *ring = part->ring;
    const Term *term = term_at(part->known->terms, id);
    Multiple amount = as_known(part, term->operands[1]);
    if (amount.base != TERM_ONE || mpq_cmp_ui(amount.scale, 1, 1) < 0 ||
        mpq_cmp_ui(amount.scale, LONGEST_DELAY, 1) > 0) {
        return false;
    }
    Polynomial source = multiple_as_polynomial(ring, term_closes_loop(part->known->terms, id)
                                                         ? fed_back(part->known, id)
                                                         : as_known(part, term->operands[0]));
    *value = polynomial_product(ring, source,
                                polynomial_of(ring, rational_of(ring->arena, 1, 1), VARIABLE_Z,
                                              (int32_t)mpz_get_si(mpq_numref(amount.scale))));
    return true;
}

// But for the delay that closes a loop, it has only earlier terms.
static bool linear_value(const LinearPart *part, TermId id, Polynomial *value) {
    Ring *ring = part->ring;
    const Term *term = term_at(part->known->terms, id);
    if (id == TERM_ONE || term->kind != KIND_FLOAT || term->is_vector) {
        return false;
    }
    if (as_known(part, id).base != id) {
        *value = multiple_as_polynomial(ring, as_known(part, id));
        return true;
    }
    if (term->form != TERM_ARITHMETIC) {
        return term->form == TERM_DELAY && delayed_source(part, id, value);
    }
    Multiple operands[] = {as_known(part, term->operands[0]), as_known(part, term->operands[1])};
    Linearity form = linearity_of(term->op, operands[1].base != TERM_ONE);
    *value = (term->op == OP_ADD   ? polynomial_sum
              : term->op == OP_SUB ? polynomial_difference
                                   : polynomial_product)(
        ring, multiple_as_polynomial(ring, operands[0]), multiple_as_polynomial(ring, operands[1]));
    return form.scaling == UNSCALED || operands[form.coefficient].base == TERM_ONE;
}

bool linear_equation(const LinearPart *part, TermId id, Polynomial *equation) {
    Polynomial value = {0};
    bool is_linear = id < terms_count(part->known->terms) && linear_value(part, id, &value);
    *equation = is_linear
                    ? polynomial_difference(part->ring, term_as_variable(part->ring, id), value)
                    : value;
    return is_linear;
}

TermId linear_term_of(const Monomial *monomial) {
    TermId last = monomial->count ? monomial->factors[monomial->count - 1].variable : VARIABLE_Z;
    return last == VARIABLE_Z ? TERM_ONE : last;
}

// Files each monomial under its term.
static void add_pending(Ring *ring, GTree *pending, Polynomial form) {
    for (size_t i = 0; i < form.count; i++) {
        void *key = GUINT_TO_POINTER(linear_term_of(&form.monomials[i]));
        if (!g_tree_lookup(pending, key)) {
            g_tree_insert(pending, key, arena_array(ring->arena, sizeof(Monomial)));
        }
        g_array_append_val(g_tree_lookup(pending, key), form.monomials[i]);
    }
}

// The latest term first, so that each is replaced once.
Polynomial linear_reduced(const LinearPart *part, Polynomial form) {
    Ring *ring = part->ring;
    g_autoptr(GTree) pending = g_tree_new(latest_term_first);
    GArray *kept = arena_array(ring->arena, sizeof(Monomial));
    add_pending(ring, pending, form);
    for (GTreeNode *first; ring->budget > 0 && (first = g_tree_node_first(pending));) {
        TermId id = GPOINTER_TO_UINT(g_tree_node_key(first));
        GArray *monomials = g_tree_node_value(first);
        g_tree_remove(pending, GUINT_TO_POINTER(id));
        Polynomial own =
            polynomial_collected(ring, (Monomial *)(void *)monomials->data, monomials->len);
        Polynomial value = {0};
        if (own.count && !part->is_unknown[id] && linear_value(part, id, &value)) {
            add_pending(ring, pending,
                        polynomial_product(ring, polynomial_coefficient(ring, own, id, 1), value));
        } else {
            g_array_append_vals(kept, own.monomials, (guint)own.count);
        }
    }
    return polynomial_collected(ring, (Monomial *)(void *)kept->data, kept->len);
}

// The least power of z in a polynomial in z alone that is not 0; else -1.
static int32_t least_delay(Polynomial p) {
    int32_t least = p.count ? INT32_MAX : -1;
    for (size_t i = 0; i < p.count; i++) {
        const Monomial *monomial = &p.monomials[i];
        bool is_in_z = monomial->count == 1 && monomial->factors->variable == VARIABLE_Z;
        least = MIN(least, is_in_z ? monomial->factors->power : monomial->count ? -1 : 0);
    }
    return least;
}

bool filter_residue(const LinearPart *part, Polynomial form, const Filter *filter,
                    Polynomial *residue) {
    Ring *ring = part->ring;
    bool is_valid = least_delay(filter->divisor) == 0;
    form = polynomial_product(ring, filter->divisor, form);
    for (size_t i = 0; is_valid && i < filter->count; i++) {
        const Multiplier *multiplier = &filter->multipliers[i];
        Polynomial equation = {0};
        is_valid = least_delay(multiplier->weight) >= 0 &&
                   linear_equation(part, multiplier->unknown, &equation);
        form = polynomial_difference(ring, form,
                                     polynomial_product(ring, multiplier->weight, equation));
    }
    *residue = is_valid ? linear_reduced(part, form) : form;
    return is_valid && ring->budget > 0;
}

bool filter_is_exact(Known *known, TermId id, Multiple claim, const Filter *filter) {
    g_autoptr(Arena) arena = arena_new();
    Ring ring = known_open_ring(known, arena, KIND_FLOAT);
    LinearPart part = linear_part_new(&ring, known, id);
    Polynomial form = polynomial_difference(&ring, term_as_variable(&ring, id),
                                            multiple_as_polynomial(&ring, claim));
    Polynomial residue = {0};
    bool holds = filter_residue(&part, form, filter, &residue) && ring_is_zero(&ring, residue);
    for (size_t i = 0; holds && i < filter->count; i++) {
        holds = are_in_step(known->terms, known->past, id, filter->multipliers[i].unknown);
    }
    known_close_ring(known, &ring);
    return holds;
}
