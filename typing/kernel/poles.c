// The criteria that need the loop's matrix exactly.
#include "typing/kernel/criteria.h"
#include "typing/kernel/symbols.h"

enum { MOST_HEADS = 24, MOST_ORDER = 24 };

// det(I - W M), where W has w^d for a head with delay d. It is 0 at w = 1/z for each pole z.
static const Fraction *characteristic(Symbols *symbols) {
    const Algebra *algebra = &symbols->algebra;
    size_t n = symbols->loop->heads->len;
    const Fraction **rows[MOST_HEADS];
    for (size_t i = 0; i < n; i++) {
        unsigned delay = (unsigned)linear_delay(symbols->loop, symbols->intervals, i).low;
        const Fraction *shift =
            fraction_power(algebra, fraction_variable(algebra, SPARE_VARIABLE), delay);
        rows[i] = symbols_row(symbols, i);
        for (size_t j = 0; j < n; j++) {
            rows[i][j] = fraction_difference(algebra, fraction_of(algebra, i == j),
                                             fraction_product(algebra, shift, rows[i][j]));
        }
    }
    const Fraction *determinant = fraction_of(algebra, 1);
    for (size_t k = n; determinant && k-- > 0;) {
        determinant = fraction_product(algebra, determinant, rows[k][k]);
        for (size_t i = 0; i < k; i++) {
            const Fraction *factor = fraction_is_zero(rows[i][k])
                                         ? NULL
                                         : fraction_quotient(algebra, rows[i][k], rows[k][k]);
            for (size_t j = 0; !fraction_is_zero(rows[i][k]) && j < k; j++) {
                rows[i][j] = fraction_difference(algebra, rows[i][j],
                                                 fraction_product(algebra, factor, rows[k][j]));
            }
        }
    }
    return symbols_reduced(symbols, determinant);
}

// w = (1 - s) / (1 + s) takes the poles that are inside the circle to the left of the axis.
static const Fraction *in_the_plane(const Algebra *algebra, const Fraction *polynomial,
                                    unsigned order) {
    const Fraction *s = fraction_variable(algebra, SPARE_VARIABLE);
    const Fraction *one = fraction_of(algebra, 1);
    const Fraction *less = fraction_difference(algebra, one, s);
    const Fraction *more = fraction_sum(algebra, one, s);
    const Fraction *sum = fraction_of(algebra, 0);
    const Fraction *power = one;
    for (unsigned k = order + 1; k-- > 0; power = fraction_product(algebra, power, more)) {
        const Fraction *term = fraction_product(
            algebra, power, fraction_coefficient(algebra, polynomial, SPARE_VARIABLE, k));
        sum = fraction_sum(algebra, fraction_product(algebra, sum, less), term);
    }
    return sum;
}

// Routh's test: the first column of his table has one sign, and no 0.
static bool roots_are_left(Symbols *symbols, const Fraction *polynomial, unsigned order) {
    const Algebra *algebra = &symbols->algebra;
    const Fraction *c[MOST_ORDER + 1]; // from the highest power down
    for (unsigned k = 0; k <= order; k++) {
        c[k] = fraction_coefficient(algebra, polynomial, SPARE_VARIABLE, order - k);
    }
    int sign = symbols_sign(symbols, c[0], true);
    for (unsigned k = 1; k <= order; k++) {
        if (sign == 0 || symbols_sign(symbols, c[k], true) != sign) {
            return false;
        }
        const Fraction *ratio = k + 2 <= order ? fraction_quotient(algebra, c[k - 1], c[k]) : NULL;
        for (unsigned j = k + 1; j < order; j += 2) {
            c[j] = fraction_difference(algebra, c[j], fraction_product(algebra, ratio, c[j + 1]));
        }
    }
    return sign != 0;
}

// a + c s², with a and c of one sign, has two distinct roots on the axis.
static bool is_one_steady_tone(Symbols *symbols, const Fraction *polynomial) {
    const Algebra *algebra = &symbols->algebra;
    int sign =
        symbols_sign(symbols, fraction_coefficient(algebra, polynomial, SPARE_VARIABLE, 0), true);
    return fraction_is_zero(fraction_coefficient(algebra, polynomial, SPARE_VARIABLE, 1)) &&
           sign != 0 &&
           symbols_sign(symbols, fraction_coefficient(algebra, polynomial, SPARE_VARIABLE, 2),
                        true) == sign;
}

static bool has_short_delays(const LinearLoop *loop, const Interval *intervals) {
    bool are_short = loop->is_time_invariant && loop->heads->len <= MOST_HEADS;
    for (size_t i = 0; are_short && i < loop->heads->len; i++) {
        Interval delay = linear_delay(loop, intervals, i);
        are_short = interval_is_point(delay) && interval_within(delay, 0, MOST_ORDER);
    }
    return are_short;
}

bool poles_are_inside(Algebra algebra, const LinearLoop *loop, const Interval *intervals) {
    if (!has_short_delays(loop, intervals)) {
        return false;
    }
    Symbols symbols = symbols_new(algebra, loop, intervals);
    const Fraction *polynomial = characteristic(&symbols);
    int order = fraction_degree(&algebra, polynomial, SPARE_VARIABLE);
    if (order < 0 || order > MOST_ORDER) {
        return false;
    }
    polynomial = in_the_plane(&algebra, polynomial, (unsigned)order);
    return roots_are_left(&symbols, polynomial, (unsigned)order) ||
           (order == 2 && !loop->is_fed && is_one_steady_tone(&symbols, polynomial));
}

bool loop_is_lossless(Algebra algebra, const LinearLoop *loop, const Interval *intervals) {
    size_t n = loop->heads->len;
    if (!loop->is_plain || loop->is_fed || n > MOST_HEADS) {
        return false;
    }
    Symbols symbols = symbols_new(algebra, loop, intervals);
    const Fraction **rows[MOST_HEADS];
    for (size_t i = 0; i < n; i++) {
        rows[i] = symbols_row(&symbols, i);
    }
    for (size_t pair = 0; pair < n * n; pair++) {
        const Fraction *rest = fraction_of(&algebra, pair / n == pair % n);
        for (size_t k = 0; k < n; k++) {
            rest = fraction_difference(
                &algebra, rest, fraction_product(&algebra, rows[k][pair / n], rows[k][pair % n]));
        }
        if (!fraction_is_zero(symbols_reduced(&symbols, rest))) {
            return false;
        }
    }
    return true;
}
