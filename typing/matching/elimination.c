#include "typing/matching/elimination.h"

// A linear form that is `weights` times the signal and the equations: the k-th variable of the
// weights stands for the k-th equation, and none for the signal.
typedef struct {
    Polynomial form, weights;
} Row;

typedef struct {
    TermId unknown;
    Row row; // has no unknown of an earlier pivot
} Pivot;

static Polynomial combined(Ring *ring, Polynomial a, Polynomial x, Polynomial b, Polynomial y) {
    return polynomial_difference(ring, polynomial_product(ring, a, x),
                                 polynomial_product(ring, b, y));
}

static Row without(Ring *ring, Row row, const Pivot *pivot) {
    Polynomial has = polynomial_coefficient(ring, row.form, pivot->unknown, 1);
    if (!has.count) {
        return row;
    }
    Polynomial own = polynomial_coefficient(ring, pivot->row.form, pivot->unknown, 1);
    return (Row){combined(ring, own, row.form, has, pivot->row.form),
                 combined(ring, own, row.weights, has, pivot->row.weights)};
}

// The latest, so that a chain of filters is taken apart from its end; TERM_ONE if there is none.
static TermId next_unknown(const LinearPart *part, Polynomial form, Polynomial *equation) {
    TermId latest = TERM_ONE;
    for (size_t i = 0; i < form.count; i++) {
        TermId id = linear_term_of(&form.monomials[i]);
        Polynomial own = {0};
        if (id > latest && part->is_unknown[id] && linear_equation(part, id, &own)) {
            latest = id;
            *equation = own;
        }
    }
    return latest;
}

static Polynomial copied(Arena *arena, Polynomial p) {
    Monomial *monomials = arena_copy(arena, p.monomials, p.count * sizeof(Monomial));
    for (size_t i = 0; i < p.count; i++) {
        monomials[i].coefficient = rational_copy(arena, monomials[i].coefficient);
        monomials[i].factors =
            arena_copy(arena, monomials[i].factors, monomials[i].count * sizeof(Factor));
    }
    return (Polynomial){p.count, monomials};
}

static const Filter *filter_of(Arena *arena, Ring *ring, Polynomial weights, const GArray *pivots) {
    Multiplier *multipliers = ARENA_NEW(arena, Multiplier, pivots->len);
    size_t count = 0;
    for (guint i = 0; i < pivots->len; i++) {
        Polynomial weight = polynomial_difference(ring, (Polynomial){0},
                                                  polynomial_coefficient(ring, weights, i + 1, 1));
        weights = polynomial_coefficient(ring, weights, i + 1, 0);
        if (weight.count) {
            multipliers[count++] =
                (Multiplier){g_array_index(pivots, Pivot, i).unknown, copied(arena, weight)};
        }
    }
    return ring->budget > 0 && weights.count
               ? arena_copy(arena, &(Filter){copied(arena, weights), multipliers, count},
                            sizeof(Filter))
               : NULL;
}

const Filter *find_filter(Arena *arena, Known *known, TermId limit, TermId id, Multiple less,
                          bool must_vanish) {
    g_autoptr(Arena) scratch = arena_new();
    Ring ring = known_open_ring(known, scratch, KIND_FLOAT);
    LinearPart part = linear_part_new(&ring, known, limit);
    GArray *pivots = arena_array(scratch, sizeof(Pivot));
    Polynomial form = polynomial_difference(&ring, term_as_variable(&ring, id),
                                            multiple_as_polynomial(&ring, less));
    Row goal = {linear_reduced(&part, form), polynomial_whole(&ring, 1)};
    Polynomial equation = {0};
    for (TermId unknown;
         ring.budget > 0 && (unknown = next_unknown(&part, goal.form, &equation));) {
        Pivot pivot = {unknown,
                       {linear_reduced(&part, equation), term_as_variable(&ring, pivots->len + 1)}};
        for (guint i = 0; i < pivots->len; i++) {
            pivot.row = without(&ring, pivot.row, &g_array_index(pivots, Pivot, i));
        }
        g_array_append_val(pivots, pivot);
        goal = without(&ring, goal, &pivot);
    }
    const Filter *filter =
        must_vanish && goal.form.count ? NULL : filter_of(arena, &ring, goal.weights, pivots);
    known_close_ring(known, &ring);
    return filter;
}
