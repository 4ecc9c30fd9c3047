// The criteria that need the loop's matrix exactly.
#include "typing/kernel/characteristic.h"
#include "typing/kernel/criteria.h"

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

// The determinant is a(w) + w^d b(w). By Rouché's theorem, the long delay adds no pole outside the
// circle if |b| < |a| on it: what goes round the loop comes back weaker at every frequency.
static bool comb_is_stable(Symbols *symbols, Shift *shifts, size_t long_head) {
    const Algebra *algebra = &symbols->algebra;
    shifts[long_head] = (Shift){0, 0};
    const Fraction *a = characteristic(symbols, shifts);
    shifts[long_head] = (Shift){1, 0};
    const Fraction *b = fraction_difference(algebra, characteristic(symbols, shifts), a);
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
    if (!loop->is_time_invariant || loop->head_count > MOST_EXACT_HEADS) {
        return false;
    }
    Shift shifts[MOST_EXACT_HEADS];
    size_t long_head = SIZE_MAX;
    size_t long_count = 0;
    for (size_t i = 0; i < loop->head_count; i++) {
        Interval delay = linear_delay(loop, intervals, i);
        if (delay_is_short(delay)) {
            shifts[i] = (Shift){1, (unsigned)delay.low};
        } else {
            long_head = i;
            long_count++;
        }
    }
    if (long_count > 1) {
        return false;
    }
    Symbols symbols = symbols_new(algebra, loop, intervals);
    if (long_count) {
        return comb_is_stable(&symbols, shifts, long_head);
    }
    const Fraction *polynomial = characteristic(&symbols, shifts);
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
    size_t n = loop->head_count;
    if (!loop->is_plain || loop->is_fed || n > MOST_EXACT_HEADS) {
        return false;
    }
    Symbols symbols = symbols_new(algebra, loop, intervals);
    const Fraction **rows[MOST_EXACT_HEADS];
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
