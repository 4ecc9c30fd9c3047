// The criteria that need the loop's matrix exactly.
#include "typing/kernel/criteria.h"
#include "typing/kernel/symbols.h"

enum { MOST_HEADS = 24, MOST_ORDER = 24, MOST_DELAY = 16 };

// det(I - W M), where W has w^d for a head with delay d. It is 0 at w = 1/z for each pole z.
// For `long_head`, if that is one, W has the number `passed`.
static const Fraction *characteristic(Symbols *symbols, size_t long_head, double passed) {
    const Algebra *algebra = &symbols->algebra;
    size_t n = symbols->loop->heads->len;
    const Fraction **rows[MOST_HEADS];
    for (size_t i = 0; i < n; i++) {
        double delay = i == long_head ? 0 : linear_delay(symbols->loop, symbols->intervals, i).low;
        const Fraction *shift =
            i == long_head ? fraction_of(algebra, passed)
                           : fraction_power(algebra, fraction_variable(algebra, SPARE_VARIABLE),
                                            (unsigned)delay);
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

// w = (1 + margin) (1 - s) / (1 + s) takes the poles that are inside the circle, by that margin, to
// the left of the axis.
static const Fraction *in_the_plane(const Algebra *algebra, const Fraction *polynomial,
                                    unsigned order, double margin) {
    const Fraction *s = fraction_variable(algebra, SPARE_VARIABLE);
    const Fraction *one = fraction_of(algebra, 1);
    const Fraction *less = fraction_product(algebra, fraction_of(algebra, 1 + margin),
                                            fraction_difference(algebra, one, s));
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

// The coefficient of Ω^(2k) in |p(iΩ)|².
static const Fraction *power_coefficient(const Algebra *algebra, const Fraction *polynomial,
                                         unsigned k) {
    const Fraction *sum = fraction_of(algebra, 0);
    for (unsigned j = 0; j <= 2 * k; j++) {
        const Fraction *term =
            fraction_product(algebra, fraction_coefficient(algebra, polynomial, SPARE_VARIABLE, j),
                             fraction_coefficient(algebra, polynomial, SPARE_VARIABLE, 2 * k - j));
        sum = ((j + k) % 2 ? fraction_difference : fraction_sum)(algebra, sum, term);
    }
    return sum;
}

// A delay of a sample gives |p|² the factor 1 + Ω², which is positive. Returns the order that is
// left.
static unsigned without_delays(const Algebra *algebra, const Fraction **c, unsigned order) {
    for (; order > 0; order--) {
        const Fraction *quotient[MOST_ORDER + 1] = {c[0]};
        for (unsigned k = 1; k <= order; k++) {
            quotient[k] = fraction_difference(algebra, c[k], quotient[k - 1]);
        }
        if (!fraction_is_zero(quotient[order])) {
            break;
        }
        for (unsigned k = 0; k < order; k++) {
            c[k] = quotient[k];
        }
    }
    return order;
}

// Whether |a| > |b| on the whole axis. In |a|² - |b|², a negative term must be outweighed by its
// two neighbours, each of which gives it half of itself unless it is at an end.
static bool is_greater_on_the_axis(Symbols *symbols, const Fraction *a, const Fraction *b,
                                   unsigned order) {
    const Algebra *algebra = &symbols->algebra;
    const Fraction *c[MOST_ORDER + 1];
    bool is_covered[MOST_ORDER + 1];
    for (unsigned k = 0; k <= order; k++) {
        c[k] = fraction_difference(algebra, power_coefficient(algebra, a, k),
                                   power_coefficient(algebra, b, k));
    }
    order = without_delays(algebra, c, order);
    for (unsigned k = 0; k <= order; k++) {
        is_covered[k] = symbols_sign(symbols, c[k], k == 0 || k == order) > 0;
    }
    for (unsigned k = 0; k <= order; k++) {
        if (is_covered[k]) {
            continue;
        }
        if (k == 0 || k == order || !is_covered[k - 1] || !is_covered[k + 1]) {
            return false;
        }
        const Fraction *shares = fraction_of(algebra, (k == 1 ? 2 : 1) * (k + 1 == order ? 2 : 1));
        const Fraction *neighbours =
            fraction_product(algebra, shares, fraction_product(algebra, c[k - 1], c[k + 1]));
        if (symbols_sign(symbols,
                         fraction_difference(algebra, neighbours, fraction_power(algebra, c[k], 2)),
                         true) <= 0) {
            return false;
        }
    }
    return true;
}

// The determinant is a(w) + w^d b(w). By Rouché's theorem, the long delay adds no pole outside the
// circle if |b| < |a| on it: what goes round the loop comes back weaker at every frequency.
static bool comb_is_stable(Symbols *symbols, size_t long_head) {
    const Algebra *algebra = &symbols->algebra;
    const Fraction *a = characteristic(symbols, long_head, 0);
    const Fraction *b = fraction_difference(algebra, characteristic(symbols, long_head, 1), a);
    int degrees[] = {fraction_degree(algebra, a, SPARE_VARIABLE),
                     fraction_degree(algebra, b, SPARE_VARIABLE)};
    unsigned order = (unsigned)MAX(degrees[0], degrees[1]);
    if (degrees[0] < 0 || degrees[1] < 0 || order > MOST_ORDER) {
        return false;
    }
    b = fraction_product(algebra, b, fraction_of(algebra, 1 + STABILITY_MARGIN));
    return roots_are_left(symbols, in_the_plane(algebra, a, order, STABILITY_MARGIN), order) &&
           is_greater_on_the_axis(symbols, in_the_plane(algebra, a, order, 0),
                                  in_the_plane(algebra, b, order, 0), order);
}

bool poles_are_inside(Algebra algebra, const LinearLoop *loop, const Interval *intervals) {
    size_t long_head = SIZE_MAX;
    size_t long_count = 0;
    for (size_t i = 0; i < loop->heads->len; i++) {
        Interval delay = linear_delay(loop, intervals, i);
        if (!interval_is_point(delay) || !interval_within(delay, 0, MOST_DELAY)) {
            long_head = i;
            long_count++;
        }
    }
    if (!loop->is_time_invariant || loop->heads->len > MOST_HEADS || long_count > 1) {
        return false;
    }
    Symbols symbols = symbols_new(algebra, loop, intervals);
    if (long_count) {
        return comb_is_stable(&symbols, long_head);
    }
    const Fraction *polynomial = characteristic(&symbols, SIZE_MAX, 0);
    int order = fraction_degree(&algebra, polynomial, SPARE_VARIABLE);
    if (order < 0 || order > MOST_ORDER) {
        return false;
    }
    return (order == 2 && !loop->is_fed &&
            is_one_steady_tone(&symbols, in_the_plane(&algebra, polynomial, 2, 0))) ||
           roots_are_left(&symbols,
                          in_the_plane(&algebra, polynomial, (unsigned)order, STABILITY_MARGIN),
                          (unsigned)order);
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
