// The criteria that bound a norm of the loop's matrix.
#include "typing/kernel/criteria.h"
#include "typing/kernel/symbols.h"

enum { MOST_OPEN_SIGNS = 4 };

static bool are_weights(const double *weights, size_t count) {
    bool are_positive = true;
    for (size_t i = 0; i < count; i++) {
        are_positive &= weights[i] > 0 && isfinite(weights[i]);
    }
    return are_positive;
}

static bool row_shrinks_by_intervals(const Real *entries, size_t count, const double *weights,
                                     double own) {
    Real sum = real_point(0);
    for (size_t j = 0; j < count; j++) {
        sum = real_sum(
            sum, real_product(real_point(real_magnitude(entries[j])), real_point(weights[j])));
    }
    return sum.high < own * (1 - STABILITY_MARGIN);
}

// Entries such as s and 1 - s are never both at their greatest. One whose sign is open is tried
// with both.
static bool row_shrinks_exactly(Symbols *symbols, size_t row, const double *weights) {
    const Algebra *algebra = &symbols->algebra;
    const Fraction **entries = symbols_row(symbols, row);
    const Fraction *room =
        fraction_of(algebra, weights[symbols->loop->rows[row].head] * (1 - STABILITY_MARGIN));
    const Fraction *open[MOST_OPEN_SIGNS];
    size_t open_count = 0;
    for (size_t j = 0; j < symbols->loop->head_count; j++) {
        if (fraction_is_zero(entries[j])) {
            continue;
        }
        const Fraction *part =
            fraction_product(algebra, entries[j], fraction_of(algebra, weights[j]));
        int sign = symbols_sign(symbols, part, false);
        if (sign) {
            room = (sign > 0 ? fraction_difference : fraction_sum)(algebra, room, part);
        } else if (part && open_count < MOST_OPEN_SIGNS) {
            open[open_count++] = part;
        } else {
            return false;
        }
    }
    for (unsigned signs = 0; signs < 1U << open_count; signs++) {
        const Fraction *left = room;
        for (size_t j = 0; j < open_count; j++) {
            left = (signs >> j & 1 ? fraction_difference : fraction_sum)(algebra, left, open[j]);
        }
        if (symbols_sign(symbols, left, true) <= 0) {
            return false;
        }
    }
    return true;
}

bool peaks_shrink(Algebra algebra, const LinearLoop *loop, const Interval *intervals,
                  const double *weights) {
    size_t n = loop->head_count;
    g_autofree Real *matrix = linear_matrix(loop, intervals);
    bool shrinks = loop->obstacle == NO_NODE && are_weights(weights, n);
    for (size_t row = 0; shrinks && row < loop->row_count; row++) {
        if (!row_shrinks_by_intervals(matrix + row * n, n, weights,
                                      weights[loop->rows[row].head])) {
            Symbols symbols = symbols_new(algebra, loop, intervals);
            shrinks = row_shrinks_exactly(&symbols, row, weights);
        }
    }
    return shrinks;
}

// Leaves the middles of the entries. Returns a bound on the norm of what that takes away: the root
// of the greatest row sum times the greatest column sum.
static double centre(Real *matrix, size_t n) {
    g_autofree Real *sums = SCRATCH_NEW(Real, 2 * n);
    double most[2] = {0, 0};
    for (size_t i = 0; i < n * n; i++) {
        Real middle = real_point(real_middle(matrix[i]));
        Real radius = real_point(real_magnitude(real_difference(matrix[i], middle)));
        matrix[i] = middle;
        Real *own[] = {&sums[i / n], &sums[n + i % n]};
        for (size_t side = 0; side < 2; side++) {
            *own[side] = real_sum(*own[side], radius);
            most[side] = MAX(most[side], real_magnitude(*own[side]));
        }
    }
    return real_root(real_product(real_point(most[0]), real_point(most[1]))).high;
}

// Gaussian elimination on its lower half meets only positive pivots.
static bool is_positive_definite(Real *matrix, size_t n) {
    for (size_t k = 0; k < n; k++) {
        if (!(matrix[k * n + k].low > 0)) {
            return false;
        }
        for (size_t i = k + 1; i < n; i++) {
            Real factor = real_is_zero(matrix[i * n + k])
                              ? real_point(0)
                              : real_quotient(matrix[i * n + k], matrix[k * n + k]);
            for (size_t j = k + 1; j <= i; j++) {
                matrix[i * n + j] =
                    real_difference(matrix[i * n + j], real_product(factor, matrix[j * n + k]));
            }
        }
    }
    return true;
}

bool energy_falls(const LinearLoop *loop, const Interval *intervals, const double *weights) {
    size_t n = loop->head_count;
    if (!loop->is_plain || !are_weights(weights, n)) {
        return false;
    }
    g_autofree Real *matrix = linear_matrix(loop, intervals);
    for (size_t i = 0; i < n * n; i++) {
        matrix[i] = real_product(
            matrix[i], real_quotient(real_point(weights[i % n]), real_point(weights[i / n])));
    }
    Real room = real_point(
        real_difference(real_point(1 - STABILITY_MARGIN), real_point(centre(matrix, n))).low);
    if (!(room.low > 0)) {
        return false;
    }
    g_autofree Real *loss = SCRATCH_NEW(Real, n * n); // room² I - MᵀM
    for (size_t i = 0; i < n; i++) {
        loss[i * n + i] = real_product(room, room);
        for (size_t k = 0; k < n; k++) {
            for (size_t j = 0; j <= i && !real_is_zero(matrix[k * n + i]); j++) {
                loss[i * n + j] = real_difference(
                    loss[i * n + j], real_product(matrix[k * n + i], matrix[k * n + j]));
            }
        }
    }
    return is_positive_definite(loss, n);
}
