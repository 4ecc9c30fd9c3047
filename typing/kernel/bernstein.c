#include "typing/kernel/bernstein.h"

#include <string.h>

enum { MOST_COEFFICIENTS = 20000, MOST_DEGREE = 64, COEFFICIENTS_PER_CUT = 200 };

// A polynomial with every coefficient written out.
typedef struct {
    size_t degrees[FRACTION_VARIABLES], strides[FRACTION_VARIABLES];
    size_t count;
    mpz_t *coefficients;
} Grid;

static bool grid_open(const Algebra *algebra, const Fraction *fraction, bool of_denominator,
                      Grid *grid) {
    size_t terms = fraction_term_count(fraction, of_denominator);
    unsigned long powers[FRACTION_VARIABLES];
    mpz_t coefficient;
    mpz_init(coefficient);
    *grid = (Grid){.count = 1};
    for (size_t term = 0; term < terms; term++) {
        fraction_term(algebra, fraction, of_denominator, term, coefficient, powers);
        for (size_t v = 0; v < FRACTION_VARIABLES; v++) {
            grid->degrees[v] = MAX(grid->degrees[v], powers[v]);
        }
    }
    for (size_t v = 0; v < FRACTION_VARIABLES && grid->count <= MOST_COEFFICIENTS; v++) {
        grid->strides[v] = grid->count;
        grid->count *=
            grid->degrees[v] > MOST_DEGREE ? MOST_COEFFICIENTS + 1 : grid->degrees[v] + 1;
    }
    bool fits = grid->count <= MOST_COEFFICIENTS;
    grid->coefficients = fits ? g_new(mpz_t, grid->count) : NULL;
    for (size_t i = 0; fits && i < grid->count; i++) {
        mpz_init(grid->coefficients[i]);
    }
    for (size_t term = 0; fits && term < terms; term++) {
        fraction_term(algebra, fraction, of_denominator, term, coefficient, powers);
        size_t place = 0;
        for (size_t v = 0; v < FRACTION_VARIABLES; v++) {
            place += powers[v] * grid->strides[v];
        }
        mpz_swap(grid->coefficients[place], coefficient);
    }
    mpz_clear(coefficient);
    return fits;
}

static void grid_close(Grid *grid) {
    for (size_t i = 0; i < grid->count; i++) {
        mpz_clear(grid->coefficients[i]);
    }
    g_free(grid->coefficients);
}

// x = (low + high s) / (unit (1 + s)) goes through a range as s goes from 0 to infinity.
typedef struct {
    mpz_t low, high, unit;
    mpz_t sum[MOST_DEGREE + 1], power[MOST_DEGREE + 1]; // polynomials in s
} Substitution;

static void set_range(Substitution *to, Real range) {
    mpq_t low;
    mpq_t high;
    mpq_inits(low, high, NULL);
    mpq_set_d(low, range.low);
    mpq_set_d(high, range.high);
    mpz_lcm(to->unit, mpq_denref(low), mpq_denref(high));
    mpz_divexact(to->low, to->unit, mpq_denref(low));
    mpz_mul(to->low, to->low, mpq_numref(low));
    mpz_divexact(to->high, to->unit, mpq_denref(high));
    mpz_mul(to->high, to->high, mpq_numref(high));
    mpq_clears(low, high, NULL);
}

// p := p (a + b s), for p of this degree.
static void times_linear(mpz_t *p, size_t degree, mpz_srcptr a, mpz_srcptr b) {
    mpz_set_ui(p[degree + 1], 0);
    for (size_t k = degree + 1; k > 0; k--) {
        mpz_mul(p[k], p[k], a);
        mpz_addmul(p[k], p[k - 1], b);
    }
    mpz_mul(p[0], p[0], a);
}

// By Horner's rule, with the denominators cleared. The coefficients in s are positive multiples of
// Bernstein's.
static void substitute(Substitution *to, mpz_t *line, size_t stride, size_t degree) {
    mpz_set(to->sum[0], line[degree * stride]);
    mpz_set_ui(to->power[0], 1);
    for (size_t done = 0; done < degree; done++) {
        times_linear(to->sum, done, to->low, to->high);
        times_linear(to->power, done, to->unit, to->unit);
        for (size_t k = 0; k <= done + 1; k++) {
            mpz_addmul(to->sum[k], to->power[k], line[(degree - 1 - done) * stride]);
        }
    }
    for (size_t k = 0; k <= degree; k++) {
        mpz_swap(line[k * stride], to->sum[k]);
    }
}

static void each_number(Substitution *to, void (*apply)(mpz_ptr)) {
    apply(to->low);
    apply(to->high);
    apply(to->unit);
    for (size_t k = 0; k <= MOST_DEGREE; k++) {
        apply(to->sum[k]);
        apply(to->power[k]);
    }
}

static bool convert(const Algebra *algebra, Grid *grid, const Real *ranges) {
    Substitution to;
    each_number(&to, mpz_init);
    bool is_finite = true;
    for (size_t v = 0; v < FRACTION_VARIABLES && is_finite; v++) {
        size_t degree = grid->degrees[v];
        if (degree == 0 || !(is_finite = isfinite(real_magnitude(ranges[v])))) {
            continue;
        }
        set_range(&to, ranges[v]);
        *algebra->work += (int64_t)(3 * grid->count * degree);
        for (size_t i = 0; i < grid->count; i++) {
            if (i / grid->strides[v] % (degree + 1) == 0) {
                substitute(&to, grid->coefficients + i, grid->strides[v], degree);
            }
        }
    }
    each_number(&to, mpz_clear);
    return is_finite;
}

// The set of the variables in which a coefficient is at neither end: none, for a corner.
static unsigned inner_variables(const Grid *grid, size_t place) {
    unsigned inner = 0;
    for (size_t v = 0; v < FRACTION_VARIABLES; v++) {
        size_t power = place / grid->strides[v] % (grid->degrees[v] + 1);
        inner |= (unsigned)(power != 0 && power != grid->degrees[v]) << v;
    }
    return inner;
}

// Every point of the box gives weight to some corner, so only those must not be 0.
static int common_sign(const Grid *grid, bool strictly) {
    bool has_positive = false;
    bool has_negative = false;
    for (size_t i = 0; i < grid->count; i++) {
        int sign = mpz_sgn(grid->coefficients[i]);
        if (sign == 0 && strictly && !inner_variables(grid, i)) {
            return 0;
        }
        has_positive |= sign > 0;
        has_negative |= sign < 0;
    }
    return has_negative ? -!has_positive : 1;
}

// Cutting a variable mends only coefficients that are inside its range. Returns those of the one
// that is wrong and has the fewest: none, if the polynomial has both signs at corners.
static unsigned variables_to_cut(const Grid *grid) {
    unsigned fewest = ~0U;
    for (size_t i = 1; i < grid->count; i++) {
        int sign = mpz_sgn(grid->coefficients[i]);
        unsigned inner = inner_variables(grid, i);
        if (sign != mpz_sgn(grid->coefficients[0]) && (sign || !inner) &&
            __builtin_popcount(inner) < __builtin_popcount(fewest)) {
            fewest = inner;
        }
    }
    return fewest == ~0U ? 0 : fewest;
}

double range_point(Real range, double share) {
    double point = range.low > 0 && range.high > 16 * range.low
                       ? range.low * pow(range.high / range.low, share)
                       : range.low * (1 - share) + range.high * share;
    return CLAMP(point, range.low, range.high);
}

typedef struct {
    const Algebra *algebra;
    const Fraction *fraction;
    bool of_denominator, strictly;
    int cuts; // that are left; one of a large polynomial counts as several
} Question;

static int polynomial_sign(Question *question, const Real *ranges, size_t last_cut) {
    Grid grid;
    if (!grid_open(question->algebra, question->fraction, question->of_denominator, &grid)) {
        return 0;
    }
    bool is_finite = convert(question->algebra, &grid, ranges);
    int sign = is_finite ? common_sign(&grid, question->strictly) : 0;
    unsigned variables = is_finite && !sign && question->cuts > 0 ? variables_to_cut(&grid) : 0;
    question->cuts -= variables ? 1 + (int)(grid.count / COEFFICIENTS_PER_CUT) : 0;
    grid_close(&grid);
    if (!variables) {
        return sign;
    }
    size_t cut = (last_cut + 1) % FRACTION_VARIABLES;
    while (!(variables >> cut & 1)) {
        cut = (cut + 1) % FRACTION_VARIABLES;
    }
    Real part[FRACTION_VARIABLES];
    memcpy(part, ranges, sizeof part);
    part[cut].high = range_point(ranges[cut], 0.5);
    sign = polynomial_sign(question, part, cut);
    part[cut] = (Real){part[cut].high, ranges[cut].high};
    return sign && polynomial_sign(question, part, cut) == sign ? sign : 0;
}

int sign_over(const Algebra *algebra, const Fraction *fraction, const Real *ranges, bool strictly,
              int cuts) {
    Question top = {algebra, fraction, false, strictly, cuts};
    Question bottom = {algebra, fraction, true, true, cuts};
    int sign = fraction ? polynomial_sign(&top, ranges, 0) : 0;
    return sign ? sign * polynomial_sign(&bottom, ranges, 0) : 0;
}
