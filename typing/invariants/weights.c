#include "typing/invariants/weights.h"

#include <string.h>

enum { CORNERS = 6, POLICY_ROUNDS = 12, FLOPS_PER_WORK = 100, SHORT_DELAY = 8, MOST_STATES = 160 };

// Square matrices of doubles, row after row. `product` is neither of the others.
static void multiply(const double *a, const double *b, double *product, size_t n) {
    memset(product, 0, n * n * sizeof *product);
    for (size_t i = 0; i < n; i++) {
        for (size_t k = 0; k < n; k++) {
            double factor = a[i * n + k];
            for (size_t j = 0; factor != 0 && j < n; j++) {
                product[i * n + j] += factor * b[k * n + j];
            }
        }
    }
}

// Squares the matrix so often, keeping its greatest entry 1. Returns the logarithm of what it was
// divided by in all, over the power.
static double square_repeatedly(double *matrix, size_t n, int times, int64_t *work) {
    g_autofree double *square = SCRATCH_NEW(double, n *n);
    double logarithm = 0;
    for (int done = 0;; done++) {
        double most = 0;
        for (size_t i = 0; i < n * n; i++) {
            most = isnan(matrix[i]) ? INFINITY : MAX(most, fabs(matrix[i]));
        }
        if (most == 0 || isinf(most)) {
            return log(most);
        }
        for (size_t i = 0; i < n * n; i++) {
            matrix[i] = fabs(matrix[i]) < most * 1e-140 ? 0 : matrix[i] / most;
        }
        logarithm += ldexp(log(most), -done);
        if (done == times) {
            return logarithm;
        }
        multiply(matrix, matrix, square, n);
        memcpy(matrix, square, n * n * sizeof *matrix);
        *work += (int64_t)(n * n * n / FLOPS_PER_WORK + 1);
    }
}

// ---- Peaks

// Solves x = M x + 1 for an M with no negative entry; false unless M shrinks what it is given.
static bool solve_positive(double *matrix, double *x, size_t n) {
    for (size_t i = 0; i < n * n; i++) {
        matrix[i] = (i / n == i % n) - matrix[i];
        x[i % n] = 1;
    }
    for (size_t k = 0; k < n; k++) {
        if (!(matrix[k * n + k] > 0)) {
            return false;
        }
        for (size_t i = 0; i < n; i++) {
            double factor = i == k ? 0 : matrix[i * n + k] / matrix[k * n + k];
            for (size_t j = k; factor != 0 && j < n; j++) {
                matrix[i * n + j] -= factor * matrix[k * n + j];
            }
            x[i] -= factor * x[k];
        }
    }
    for (size_t i = 0; i < n; i++) {
        x[i] /= matrix[i * n + i];
    }
    return true;
}

typedef struct {
    const Graph *graph;
    const Interval *intervals;
    GHashTable *values; // node to a double
    Arena *arena;
    unsigned corner;
} Corner;

// Arithmetic is followed, so that s and 1 - s stay related. Anything else is put at an end.
static double value_at(Corner *corner, NodeId id, int depth) {
    const double *known = g_hash_table_lookup(corner->values, GUINT_TO_POINTER(id));
    if (known) {
        return *known;
    }
    const Node *node = graph_node(corner->graph, id);
    Interval range = corner->intervals[id];
    bool is_high =
        corner->corner < 2 ? corner->corner : (id * 2654435761U >> (8 + corner->corner) & 1);
    double value = is_high ? range.high : range.low;
    if (op_is_arithmetic(node->op) && node->kind == KIND_FLOAT && depth > 0 &&
        !interval_is_point(range)) {
        double first = value_at(corner, node->operands[0], depth - 1);
        double result = operator_apply(node->op, KIND_FLOAT, first,
                                       value_at(corner, node->operands[1], depth - 1));
        value = isnan(result) ? value : CLAMP(result, range.low, range.high);
    }
    g_hash_table_insert(corner->values, GUINT_TO_POINTER(id),
                        arena_copy(corner->arena, &value, sizeof value));
    return value;
}

static Real *matrix_at_corner(const LinearLoop *loop, const Interval *intervals, unsigned which) {
    enum { DEPTH = 3 };
    g_autoptr(Arena) arena = arena_new();
    Corner corner = {loop->typing->graph, intervals, arena_table(arena, NULL, NULL), arena, which};
    Interval *changed = arena_own(arena, g_new(Interval, corner.graph->count), g_free);
    for (size_t i = 0; i < loop->size; i++) {
        changed[loop->members[i]] = intervals[loop->members[i]];
    }
    for (size_t i = 0; i < loop->coefficient_count; i++) {
        changed[loop->coefficients[i]] =
            interval_point(value_at(&corner, loop->coefficients[i], DEPTH));
    }
    return linear_matrix(loop, changed);
}

static double weighted_sum(const Real *entries, const double *weights, size_t n) {
    double sum = 0;
    for (size_t j = 0; j < n; j++) {
        sum += real_magnitude(entries[j]) * weights[j];
    }
    return sum;
}

// Policy iteration: each head takes its worst row at its worst corner, and the weights are solved
// for.
bool guess_peak_weights(const LinearLoop *loop, const Interval *intervals, double *weights,
                        int64_t *work) {
    g_autoptr(Arena) arena = arena_new();
    size_t n = loop->head_count;
    size_t rows = loop->row_count;
    const Real *corners[CORNERS];
    for (unsigned i = 0; i < CORNERS; i++) {
        corners[i] = arena_own(arena, matrix_at_corner(loop, intervals, i), g_free);
    }
    const Real **worst = ARENA_NEW(arena, const Real *, n);
    double *matrix = ARENA_NEW(arena, double, n *n);
    for (size_t i = 0; i < n; i++) {
        weights[i] = 1;
    }
    for (int round = 0, changes = 1; round < POLICY_ROUNDS && changes; round++) {
        changes = 0;
        for (size_t i = 0; i < CORNERS * rows; i++) {
            const Real *entries = corners[i / rows] + i % rows * n;
            const Real **own = &worst[loop->rows[i % rows].head];
            if (!*own || weighted_sum(entries, weights, n) > weighted_sum(*own, weights, n)) {
                *own = entries;
                changes++;
            }
        }
        for (size_t i = 0; i < n * n; i++) {
            matrix[i] = worst[i / n] ? real_magnitude(worst[i / n][i % n]) : 0;
        }
        *work += (int64_t)((n * n * n + CORNERS * rows * (linear_body_size(loop) + 2 * n)) /
                               FLOPS_PER_WORK +
                           (size_t)CORNERS * loop->coefficient_count);
        if (!solve_positive(matrix, weights, n)) {
            return false;
        }
    }
    return true;
}

// ---- Energy

// Of M scaled by the weights, sets the diagonals of a power of MᵀM and of MMᵀ. Returns the
// logarithm of a little more than its norm.
static double gram_diagonals(const Real *entries, const double *weights, size_t n, int squarings,
                             double *diagonals, int64_t *work) {
    g_autofree double *scaled = SCRATCH_NEW(double, 3 * n * n);
    double *transposed = scaled + n * n;
    double *gram = transposed + n * n;
    for (size_t i = 0; i < n * n; i++) {
        scaled[i] = transposed[i % n * n + i / n] =
            real_middle(entries[i]) * weights[i % n] / weights[i / n];
    }
    double logarithm = 0;
    for (size_t side = 0; side < 2; side++) {
        multiply(side ? scaled : transposed, side ? transposed : scaled, gram, n);
        logarithm = square_repeatedly(gram, n, squarings, work);
        double trace = 0;
        for (size_t i = 0; i < n; i++) {
            trace += gram[i * n + i];
        }
        for (size_t i = 0; i < n; i++) {
            diagonals[side * n + i] = gram[i * n + i] / trace;
        }
        logarithm += trace > 0 ? ldexp(log(trace), -squarings) : 0;
    }
    return logarithm / 2;
}

// The norm is least when each head takes as much of the strongest motion as it gives. Low powers
// are smooth and find the region; high ones approach the norm itself.
bool guess_energy_weights(const LinearLoop *loop, const Interval *intervals, double *weights,
                          int64_t *work) {
    enum { STEPS = 16, FINEST = 8, SURE = 14 };
    static const double FLOOR = 1e-30;
    size_t n = loop->head_count;
    g_autofree Real *entries = linear_matrix(loop, intervals);
    g_autofree double *diagonals = SCRATCH_NEW(double, 2 * n);
    g_autofree double *trial = g_memdup2(weights, n * sizeof *weights);
    double best = gram_diagonals(entries, weights, n, SURE, diagonals, work);
    for (int squarings = 0; squarings <= FINEST && !(best < 0) && isfinite(best); squarings += 2) {
        for (int step = 0; step < STEPS; step++) {
            gram_diagonals(entries, trial, n, squarings, diagonals, work);
            for (size_t i = 0; i < n; i++) {
                double ratio = (diagonals[n + i] + FLOOR) / (diagonals[i] + FLOOR);
                trial[i] *= isfinite(ratio) ? CLAMP(pow(ratio, ldexp(0.2, -squarings)), 0.5, 2) : 1;
            }
        }
        double norm = gram_diagonals(entries, trial, n, SURE, diagonals, work);
        if (norm < best) {
            best = norm;
            memcpy(weights, trial, n * sizeof *weights);
        }
        // More steps will not make up for this much.
        if (squarings >= 2 && norm > ldexp(1, -squarings)) {
            break;
        }
    }
    return best < 0;
}

// ---- Growth

static double further_end(Real x) {
    return x.high > -x.low ? x.high : x.low;
}

double guess_growth(const LinearLoop *loop, const Interval *intervals, int64_t *work) {
    enum { SQUARINGS = 24 };
    size_t heads = loop->head_count;
    g_autofree size_t *firsts = SCRATCH_NEW(size_t, heads + 1); // each head's newest state
    double slowness = 1;
    for (size_t i = 0; i < heads; i++) {
        Interval delay = linear_delay(loop, intervals, i);
        bool is_short = interval_is_point(delay) && interval_within(delay, 1, SHORT_DELAY);
        firsts[i + 1] = firsts[i] + (is_short ? (size_t)delay.low : 1);
        slowness = MAX(slowness, !is_short && delay.low > 0 ? delay.low : 1);
    }
    size_t n = firsts[heads];
    if (n > MOST_STATES) {
        return NAN;
    }
    g_autofree Real *entries = linear_matrix(loop, intervals);
    g_autofree double *step = SCRATCH_NEW(double, n *n + 1);
    for (size_t state = 1; state < n; state++) {
        step[state * n + state - 1] = 1;
    }
    for (size_t i = 0; i < heads; i++) {
        memset(step + firsts[i] * n, 0, n * sizeof *step);
    }
    for (size_t i = 0; i < loop->row_count * heads; i++) {
        double *cell = &step[firsts[loop->rows[i / heads].head] * n + firsts[i % heads + 1] - 1];
        *cell = real_magnitude(entries[i]) > fabs(*cell) ? further_end(entries[i]) : *cell;
    }
    *work += (int64_t)(loop->row_count * linear_body_size(loop) / 16);
    return square_repeatedly(step, n, SQUARINGS, work) / slowness;
}
