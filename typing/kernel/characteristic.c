#include "typing/kernel/characteristic.h"

const Fraction *characteristic(Symbols *symbols, const Shift *shifts) {
    const Algebra *algebra = &symbols->algebra;
    size_t n = symbols->loop->head_count;
    const Fraction **rows[MOST_EXACT_HEADS];
    for (size_t i = 0; i < n; i++) {
        const Fraction *shift = fraction_product(
            algebra, fraction_of(algebra, shifts[i].factor),
            fraction_power(algebra, fraction_variable(algebra, SPARE_VARIABLE), shifts[i].power));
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

const Fraction *in_the_plane(const Algebra *algebra, const Fraction *polynomial, unsigned order,
                             double margin) {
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
bool roots_are_left(Symbols *symbols, const Fraction *polynomial, unsigned order) {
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

const Fraction *power_coefficient(const Algebra *algebra, const Fraction *polynomial, unsigned k) {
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

// In |a|² - |b|², a negative term must be outweighed by its two neighbours, each of which gives it
// half of itself unless it is at an end.
bool is_greater_on_the_axis(Symbols *symbols, const Fraction *a, const Fraction *b,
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
