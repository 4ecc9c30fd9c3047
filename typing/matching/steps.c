#include "typing/matching/steps.h"

#include "typing/equality/algebra.h"
#include "typing/matching/elimination.h"

enum { MOST_CASE_EXPANSIONS = 96 };

typedef struct {
    Ring *ring;
    const Known *known;
    const unsigned *sides;
    TermId id;
} Expander;

// The latest goes first; but one that both programs compute is likely to cancel whole.
static uint64_t rank_of(const Expander *expander, TermId id) {
    return (uint64_t)(id == expander->id || expander->sides[id] != BOTH_SIDES) << 32 | id;
}

static bool is_algebraic(const Known *known, TermId id) {
    const Term *term = term_at(known->terms, id);
    return term->form == TERM_ARITHMETIC ||
           (term_is_reciprocal(term) && known->is_nonzero[known->now[term->operands[0]].base]) ||
           (term->op == OP_FLOAT && !term->is_vector &&
            known->now[term->operands[0]].base == TERM_ONE);
}

static TermId next_to_expand(const Expander *expander, Polynomial p) {
    uint64_t best = 0;
    for (size_t i = 0; i < p.count; i++) {
        expander->ring->budget -= p.monomials[i].count;
        for (uint32_t j = 0; j < p.monomials[i].count; j++) {
            TermId id = p.monomials[i].factors[j].variable;
            best = rank_of(expander, id) > best && is_algebraic(expander->known, id)
                       ? rank_of(expander, id)
                       : best;
        }
    }
    return (TermId)best;
}

// Replaces terms by their definitions until the difference is 0.
static bool multiply_out(const Expander *expander, Multiple claim, GArray *expansions) {
    Ring *ring = expander->ring;
    Polynomial p = polynomial_difference(ring, term_as_variable(ring, expander->id),
                                         multiple_as_polynomial(ring, claim));
    for (TermId next; ring->budget > 0 && (next = next_to_expand(expander, p)) != TERM_ONE;) {
        Definition definition = definition_of(ring, expander->known, next, expander->id);
        int32_t least = 0;
        polynomial_powers(p, next, &least, &(int32_t){0});
        if (definition.count != 1) {
            return false;
        }
        p = polynomial_substituted(ring, p, next, least, definition.values[0]);
        g_array_append_val(expansions, next);
    }
    return ring_is_zero(ring, p);
}

static void add_variables(GTree *pending, Polynomial p) {
    for (size_t i = 0; i < p.count; i++) {
        for (uint32_t j = 0; j < p.monomials[i].count; j++) {
            g_tree_insert(pending, GUINT_TO_POINTER(p.monomials[i].factors[j].variable), pending);
        }
    }
}

// All that the two terms are computed from, the latest first, past `most_shared` terms that both
// programs have.
static void list_expansions(const Expander *expander, Multiple claim, int most_shared,
                            GArray *expansions) {
    g_autoptr(GTree) pending = g_tree_new(latest_term_first);
    g_tree_insert(pending, GUINT_TO_POINTER(expander->id), pending);
    g_tree_insert(pending, GUINT_TO_POINTER(claim.base), pending);
    for (GTreeNode *first;
         expansions->len < MOST_CASE_EXPANSIONS && (first = g_tree_node_first(pending));) {
        TermId id = GPOINTER_TO_UINT(g_tree_node_key(first));
        g_tree_remove(pending, GUINT_TO_POINTER(id));
        Definition definition = definition_of(expander->ring, expander->known, id, expander->id);
        bool is_shared =
            id != expander->id && id != claim.base && expander->sides[id] == BOTH_SIDES;
        if (definition.count && (!is_shared || most_shared-- > 0)) {
            g_array_append_val(expansions, id);
            add_variables(pending, definition.test);
            for (size_t i = 0; i < definition.count; i++) {
                add_variables(pending, definition.values[i]);
            }
        }
    }
}

static Step identity_step(Arena *arena, Multiple claim, const GArray *expansions) {
    return (Step){claim, RULE_ALGEBRA,
                  .expansions =
                      arena_copy(arena, expansions->data, expansions->len * sizeof(TermId)),
                  .expansion_count = expansions->len};
}

bool find_identity(Arena *arena, Known *known, const unsigned *sides, TermId id, Multiple claim,
                   bool takes_cases, Step *step) {
    static const int SHARED[] = {0, 2, 8};
    g_autoptr(Arena) scratch = arena_new();
    GArray *expansions = arena_array(scratch, sizeof(TermId));
    Ring ring = known_open_ring(known, scratch, term_at(known->terms, id)->kind);
    Expander expander = {&ring, known, sides, id};
    bool holds = is_algebraic(known, id) && multiply_out(&expander, claim, expansions);
    known_close_ring(known, &ring);
    if (holds) {
        *step = identity_step(arena, claim, expansions);
    }
    for (size_t i = 0; !holds && takes_cases && !ring.is_modular && i < G_N_ELEMENTS(SHARED); i++) {
        ring = known_open_ring(known, scratch, KIND_FLOAT);
        list_expansions(&expander, claim, SHARED[i], g_array_set_size(expansions, 0));
        Step trial = identity_step(arena, claim, expansions);
        holds = step_holds(known, id, &trial);
        *step = holds ? trial : *step;
    }
    return holds;
}

bool find_filter_step(Arena *arena, Known *known, TermId id, Multiple claim, Step *step) {
    Step trial = {claim, RULE_FILTER, .filter = find_filter(arena, known, id, id, claim, true)};
    bool holds = step_holds(known, id, &trial);
    *step = holds ? trial : *step;
    return holds;
}
