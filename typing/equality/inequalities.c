#include "typing/equality/inequalities.h"

#include <string.h>

enum { MOST_INEQUALITIES = 400 };

static bool have_one_lead(Polynomial a, Polynomial b) {
    const Monomial *x = a.monomials;
    const Monomial *y = b.monomials;
    return x->count == y->count && memcmp(x->factors, y->factors, x->count * sizeof(Factor)) == 0;
}

// A sum with positive weights, in which the leading monomial cancels.
static Inequality combined(Ring *ring, Inequality a, Inequality b) {
    mpq_srcptr ratio = rational_quotient(ring->arena, a.positive.monomials->coefficient,
                                         b.positive.monomials->coefficient);
    return (Inequality){polynomial_difference(
                            ring, a.positive,
                            polynomial_product(ring, polynomial_of(ring, ratio, 0, 0), b.positive)),
                        a.is_strict || b.is_strict};
}

bool are_contradictory(Ring *ring, const Inequality *inequalities, size_t count) {
    GArray *all = g_array_append_vals(arena_array(ring->arena, sizeof(Inequality)), inequalities,
                                      (guint)count);
    for (guint i = 0; i < MIN(all->len, MOST_INEQUALITIES) && ring->budget > 0; i++) {
        Inequality a = g_array_index(all, Inequality, i);
        int sign = a.positive.count ? mpq_sgn(a.positive.monomials->coefficient) : 0;
        if (!a.positive.count || !a.positive.monomials->count) {
            if (sign < 0 || (sign == 0 && a.is_strict)) {
                return true;
            }
            continue;
        }
        for (guint j = 0; j < i; j++) {
            Inequality b = g_array_index(all, Inequality, j);
            if (b.positive.count && have_one_lead(a.positive, b.positive) &&
                mpq_sgn(b.positive.monomials->coefficient) == -sign) {
                Inequality sum = combined(ring, a, b);
                g_array_append_val(all, sum);
            }
        }
    }
    return false;
}
