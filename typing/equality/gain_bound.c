#include "typing/equality/gain_bound.h"

#include "typing/equality/constants.h"

// Past MOST_ORDER, only the sums of the coefficients' magnitudes are used.
enum { MOST_ORDER = 64, MOST_HALVINGS = 48, MOST_PIECES = 2000, OCTAVES = 30, MOST_LEVEL = 1024 };

// By rising power.
typedef struct {
    size_t count;
    mpq_srcptr *at;
} Dense;

static Dense dense_new(Arena *arena, size_t count) {
    Dense dense = {count, ARENA_NEW(arena, mpq_srcptr, count)};
    for (size_t i = 0; i < count; i++) {
        dense.at[i] = i ? dense.at[0] : rational_new(arena);
    }
    return dense;
}

static size_t power_of(const Monomial *monomial) {
    return monomial->count ? (size_t)monomial->factors->power : 0;
}

static size_t order_of(Polynomial p) {
    return p.count ? power_of(p.monomials) : 0;
}

static Dense dense_of(Arena *arena, Polynomial p) {
    Dense dense = dense_new(arena, order_of(p) + 1);
    for (size_t i = 0; i < p.count; i++) {
        dense.at[power_of(&p.monomials[i])] = p.monomials[i].coefficient;
    }
    return dense;
}

// a + b c
static mpq_srcptr plus_product(Arena *arena, mpq_srcptr a, mpq_srcptr b, mpq_srcptr c) {
    return rational_sum(arena, a, rational_product(arena, b, c));
}

// Schur and Cohn: whether it has no zero on or inside the unit circle.
static bool is_stable(Arena *arena, Dense d) {
    for (; d.count > 1; d.count--) {
        mpq_srcptr k =
            rational_negated(arena, rational_quotient(arena, d.at[d.count - 1], d.at[0]));
        if (mpz_cmpabs(mpq_numref(k), mpq_denref(k)) >= 0) {
            return false;
        }
        Dense next = dense_new(arena, d.count);
        for (size_t i = 0; i < d.count - 1; i++) {
            next.at[i] = plus_product(arena, d.at[i], k, d.at[d.count - 1 - i]);
        }
        d.at = next.at;
    }
    return true;
}

// |p|² on the unit circle, in Bernstein's basis of that degree over s = sin²(ω/2) from 0 to 1.
// There cos kω = Σ_j (-1)^j C(2k, 2j) s^j (1 - s)^(k - j).
static Dense power_spectrum(Arena *arena, Dense p, size_t degree) {
    Dense sum = dense_new(arena, degree + 1);
    for (size_t k = 0; k <= degree; k++) {
        for (size_t j = k; j > 0; j--) {
            sum.at[j] = rational_sum(arena, sum.at[j], sum.at[j - 1]); // times s + (1 - s)
        }
        mpq_srcptr weight = rational_new(arena);
        for (size_t i = 0; i + k < p.count; i++) {
            weight = plus_product(arena, weight, p.at[i], p.at[i + k]);
        }
        for (size_t j = 0; j <= k; j++) {
            mpq_ptr factor = rational_new(arena);
            mpz_bin_uiui(mpq_numref(factor), 2 * k, 2 * j);
            mpz_mul_si(mpq_numref(factor), mpq_numref(factor), (j % 2 ? -1L : 1L) * (k ? 2 : 1));
            sum.at[j] = plus_product(arena, sum.at[j], weight, factor);
        }
    }
    for (size_t j = 0; j <= degree; j++) {
        mpq_ptr binomial = rational_new(arena);
        mpz_bin_uiui(mpq_numref(binomial), degree, j);
        sum.at[j] = rational_quotient(arena, sum.at[j], binomial);
    }
    return sum;
}

// De Casteljau: the two halves of the range.
static void halve(Arena *arena, Dense whole, Dense halves[2]) {
    mpq_srcptr half = rational_of(arena, 1, 2);
    halves[0] = dense_new(arena, whole.count);
    halves[1] = (Dense){
        whole.count, arena_copy(arena, (const void *)whole.at, whole.count * sizeof(mpq_srcptr))};
    for (size_t level = 0; level < whole.count; level++) {
        halves[0].at[level] = halves[1].at[0];
        for (size_t i = 0; i + level + 1 < whole.count; i++) {
            halves[1].at[i] = rational_product(
                arena, half, rational_sum(arena, halves[1].at[i], halves[1].at[i + 1]));
        }
    }
}

static bool is_never_negative(Dense p, int halvings, int *pieces) {
    bool is_shown = true;
    for (size_t i = 0; i < p.count; i++) {
        is_shown &= mpq_sgn(p.at[i]) >= 0;
    }
    if (is_shown || mpq_sgn(p.at[0]) < 0 || mpq_sgn(p.at[p.count - 1]) < 0 || halvings == 0 ||
        --*pieces < 0) {
        return is_shown;
    }
    g_autoptr(Arena) arena = arena_new();
    Dense halves[2];
    halve(arena, p, halves);
    return is_never_negative(halves[0], halvings - 1, pieces) &&
           is_never_negative(halves[1], halvings - 1, pieces);
}

// Of the magnitudes of the coefficients, or of their squares.
static mpq_srcptr norm(Arena *arena, Polynomial p, bool squares) {
    mpq_srcptr sum = rational_new(arena);
    for (size_t i = 0; i < p.count; i++) {
        mpq_srcptr c = p.monomials[i].coefficient;
        sum = plus_product(arena, sum, c, squares ? c : rational_of(arena, mpq_sgn(c), 1));
    }
    return sum;
}

static mpq_srcptr squared(Arena *arena, mpq_srcptr x) {
    return rational_product(arena, x, x);
}

// Whether top / bottom is stable, with a gain whose square is at most `most`.
static bool gain_is_within(Arena *arena, Polynomial top, Polynomial bottom, mpq_srcptr most) {
    mpq_srcptr constant = bottom.monomials[bottom.count - 1].coefficient;
    mpq_srcptr least = plus_product(arena, rational_negated(arena, norm(arena, bottom, false)),
                                    constant, rational_of(arena, 2L * mpq_sgn(constant), 1));
    if (mpq_sgn(least) > 0 && mpq_cmp(squared(arena, norm(arena, top, false)),
                                      rational_product(arena, most, squared(arena, least))) <= 0) {
        return true;
    }
    size_t degree = MAX(order_of(top), order_of(bottom));
    if (degree > MOST_ORDER || !is_stable(arena, dense_of(arena, bottom))) {
        return false;
    }
    Dense slack = power_spectrum(arena, dense_of(arena, top), degree);
    Dense allowed = power_spectrum(arena, dense_of(arena, bottom), degree);
    for (size_t i = 0; i <= degree; i++) {
        slack.at[i] =
            plus_product(arena, rational_negated(arena, slack.at[i]), most, allowed.at[i]);
    }
    return is_never_negative(slack, MOST_HALVINGS, &(int){MOST_PIECES});
}

// The square of a gain that top / bottom reaches at some frequency: its mean, and its values half
// an octave apart.
static mpq_srcptr gain_reached(Arena *arena, Polynomial top, Polynomial bottom) {
    mpq_srcptr best = rational_quotient(arena, norm(arena, top, true),
                                        squared(arena, norm(arena, bottom, false)));
    size_t degree = MAX(order_of(top), order_of(bottom));
    if (degree > MOST_ORDER) {
        return best;
    }
    Dense spectra[2][2] = {{power_spectrum(arena, dense_of(arena, top), degree)},
                           {power_spectrum(arena, dense_of(arena, bottom), degree)}};
    for (int i = 0; i < OCTAVES && mpq_cmp_ui(best, 1, 1) < 0; i++) {
        mpq_srcptr below = spectra[1][0].at[degree];
        mpq_srcptr gain =
            mpq_sgn(below) ? rational_quotient(arena, spectra[0][0].at[degree], below) : best;
        best = mpq_cmp(gain, best) > 0 ? gain : best;
        halve(arena, spectra[0][0], spectra[0]);
        halve(arena, spectra[1][0], spectra[1]);
    }
    return best;
}

// What multiplies a term in a linear form.
static Polynomial weight_of(Ring *ring, Polynomial form, TermId id) {
    Monomial *own = ARENA_NEW(ring->arena, Monomial, form.count);
    size_t count = 0;
    for (size_t i = 0; i < form.count; i++) {
        if (linear_term_of(&form.monomials[i]) == id) {
            own[count] = form.monomials[i];
            own[count++].count -= id != TERM_ONE;
        }
    }
    return polynomial_collected(ring, own, count);
}

// With no loop left open, it is the one way to write the signal.
static bool is_solved(const LinearPart *part, Polynomial residue) {
    bool has_unknown = false;
    for (size_t i = 0; i < residue.count; i++) {
        has_unknown |=
            linear_equation(part, linear_term_of(&residue.monomials[i]), &(Polynomial){0});
    }
    return !has_unknown;
}

static bool residue_is_small(Ring *ring, Polynomial error, Polynomial signal,
                             const GainBound *bound, const Terms *terms) {
    Arena *arena = ring->arena;
    g_autoptr(GHashTable) sources = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < error.count; i++) {
        g_hash_table_add(sources, GUINT_TO_POINTER(linear_term_of(&error.monomials[i])));
    }
    mpq_ptr share = rational_of(arena, 1, MAX(g_hash_table_size(sources), 1));
    mpq_div_2exp(share, share, (mp_bitcnt_t)bound->exponent);
    GHashTableIter each;
    void *source = NULL;
    bool is_small = true;
    for (g_hash_table_iter_init(&each, sources);
         is_small && g_hash_table_iter_next(&each, &source, NULL);) {
        Polynomial own = weight_of(ring, signal, GPOINTER_TO_UINT(source));
        mpq_srcptr reached = gain_reached(arena, own, bound->first->divisor);
        mpq_srcptr most = squared(arena, share);
        // A plain gain has one coefficient, whose rounding nothing magnifies.
        bool is_gain = own.count == 1 && bound->first->divisor.count == 1;
        mpq_ptr rounding = rational_new(arena);
        mpq_set_d(rounding, literal_tolerance(terms->precision));
        most = is_gain && mpq_cmp(rounding, share) < 0 ? squared(arena, rounding) : most;
        most = mpq_cmp_ui(reached, 1, 1) < 0 ? rational_product(arena, most, reached) : most;
        // A signal that is larger than the inputs may only have that much less gain.
        const Term *term = term_at(terms, GPOINTER_TO_UINT(source));
        const Term *own_term = term->op == OP_FLOAT ? term_at(terms, term->operands[0]) : term;
        double level = term->op == OP_INPUT || term->form == TERM_CONSTANT
                           ? 0
                           : ceil(log2(fmax(1, fmin(term->magnitude, own_term->magnitude))));
        mpq_ptr scaled = rational_copy(arena, squared(arena, share));
        mpq_div_2exp(scaled, scaled, 2 * (mp_bitcnt_t)fmin(level, MOST_LEVEL));
        most = mpq_cmp(scaled, most) < 0 ? scaled : most;
        is_small = level < MOST_LEVEL &&
                   gain_is_within(arena, weight_of(ring, error, GPOINTER_TO_UINT(source)),
                                  bound->difference->divisor, most);
    }
    return is_small;
}

bool gain_bound_holds(Known *known, const TermId outputs[2], const GainBound *bound) {
    g_autoptr(Arena) arena = arena_new();
    const Terms *terms = known->terms;
    Ring ring = known_open_ring(known, arena, KIND_FLOAT);
    LinearPart part = linear_part_new(&ring, known, terms_count(terms));
    Polynomial first = term_as_variable(&ring, outputs[0]);
    Polynomial error = {0};
    Polynomial signal = {0};
    bool holds =
        bound->exponent >= least_bound_exponent(terms->precision) && bound->exponent < 1024 &&
        !term_at(terms, outputs[0])->is_vector &&
        filter_residue(&part,
                       polynomial_difference(&ring, term_as_variable(&ring, outputs[1]), first),
                       bound->difference, &error) &&
        filter_residue(&part, first, bound->first, &signal) && is_solved(&part, error) &&
        is_solved(&part, signal) && residue_is_small(&ring, error, signal, bound, terms) &&
        ring.budget > 0;
    known_close_ring(known, &ring);
    return holds;
}
