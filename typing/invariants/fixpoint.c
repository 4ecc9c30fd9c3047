#include "typing/invariants/fixpoint.h"

#include "typing/intervals/arithmetic.h"
#include "typing/invariants/contraction.h"

#include <float.h>

enum {
    PLAIN_SWEEPS = 5,      // before any widening
    THRESHOLD_SWEEPS = 16, // that widen to the loop's own constants
    WIDENING_SWEEPS = 48,  // in all; after these, a head that grows can be anything
    LAST_SWEEP = 64,       // after which every head can
};

// Where a bound goes when no constant of the loop stops it.
static const double LADDER[] = {0,      1,       0x1p4,   0x1p8,   0x1p16,  0x1p24,  0x1p30,
                                0x1p60, 0x1p100, FLT_MAX, 0x1p400, DBL_MAX, INFINITY};

static Interval *new_heads(Arena *arena, const Loop *loop) {
    Interval *heads = ARENA_NEW(arena, Interval, loop_view(loop)->head_count);
    for (size_t i = 0; i < loop_view(loop)->head_count; i++) {
        heads[i] = interval_empty();
    }
    return heads;
}

// Returns whether the heads hold for ever before `sweeps` are used up.
static bool iterate(Loop *loop, Interval *heads, int64_t sweeps) {
    for (; sweeps > 0; sweeps--) {
        if (loop_sweep(loop, heads)) {
            return true;
        }
        for (size_t i = 0; i < loop_view(loop)->head_count; i++) {
            heads[i] = interval_join(heads[i], loop_view(loop)->image[i]);
        }
    }
    return false;
}

static int compare_doubles(const void *a, const void *b) {
    double x = *(const double *)a;
    double y = *(const double *)b;
    return (x > y) - (x < y);
}

static void add_thresholds(GArray *thresholds, Interval x) {
    double ends[] = {fabs(x.low), fabs(x.high)};
    for (size_t i = 0; i < 2 && interval_is_finite(x); i++) {
        double near[] = {ends[i], ends[i] - 1, ends[i] + 1};
        g_array_append_vals(thresholds, near, x.whole ? 3 : 1);
    }
}

// The magnitudes that the loop compares with, clamps to or wraps at, in order.
static GArray *find_thresholds(Arena *arena, const LoopView *loop) {
    GArray *thresholds = arena_array(arena, sizeof(double));
    for (size_t i = 0; i < loop->body_count; i++) {
        const Node *node = typing_node(loop->typing, loop->body[i]);
        if (op_is_comparison(node->op) || node->op == OP_MIN || node->op == OP_MAX ||
            node->op == OP_MOD || node->op == OP_FMOD || node->op == OP_AND) {
            add_thresholds(thresholds, typing_operand(loop->typing, node, 0));
            add_thresholds(thresholds, typing_operand(loop->typing, node, 1));
        }
    }
    g_array_sort(thresholds, compare_doubles);
    return thresholds;
}

// The index of the first number that is not below `value`, or `count`.
static size_t first_from(const double *sorted, size_t count, double value) {
    size_t low = 0;
    while (low < count) {
        size_t middle = (low + count) / 2;
        low = sorted[middle] < value ? middle + 1 : low;
        count = sorted[middle] < value ? count : middle;
    }
    return low;
}

// The first try allows for rounding errors, and the second is a power of two, which they cannot
// cross.
static double widened_bound(double bound, const GArray *thresholds, int sweep) {
    if (bound <= 0 || sweep >= WIDENING_SWEEPS) {
        return bound <= 0 ? 0 : INFINITY;
    }
    const double *own = (const double *)(const void *)thresholds->data;
    size_t index = first_from(own, thresholds->len, bound);
    double next = index < thresholds->len && sweep < THRESHOLD_SWEEPS ? own[index] : INFINITY;
    if (sweep < 2) {
        double near = sweep == 0 ? bound * (1 + 0x1p-16) : exp2(ceil(log2(bound)));
        return least(next, greatest(bound, near));
    }
    return isfinite(next) ? next : LADDER[first_from(LADDER, G_N_ELEMENTS(LADDER), bound)];
}

static Interval widened(Interval old, Interval image, const GArray *thresholds, int sweep) {
    Interval result = interval_join(old, image);
    if (image.high > old.high) {
        result.high = widened_bound(image.high, thresholds, sweep);
    }
    if (image.low < old.low) {
        result.low = -widened_bound(-image.low, thresholds, sweep);
    }
    result.gap = interval_includes(old, image) ? result.gap : 0;
    return result;
}

static bool is_stopped(const Loop *loop) {
    return deadline_has_passed(loop_view(loop)->typing->settings->deadline);
}

static void widen(Arena *arena, Loop *loop, Interval *heads) {
    const GArray *thresholds = find_thresholds(arena, loop_view(loop));
    for (int sweep = 0; sweep <= LAST_SWEEP && !is_stopped(loop) && !loop_sweep(loop, heads);
         sweep++) {
        for (size_t i = 0; i < loop_view(loop)->head_count; i++) {
            Interval any = interval_any(loop_head_kind(loop_view(loop), i));
            heads[i] = sweep == LAST_SWEEP
                           ? any
                           : interval_meet(any, widened(heads[i], loop_view(loop)->image[i],
                                                        thresholds, sweep));
        }
    }
}

// A NaN that only a widened infinity brought in would go round for ever, so try without it.
static void try_without_nan(Arena *arena, Loop *loop) {
    Interval *numbers = new_heads(arena, loop);
    bool worth_trying = false;
    for (size_t i = 0; i < loop_view(loop)->head_count; i++) {
        numbers[i] = interval_with_nan(loop_view(loop)->proved[i], false);
        worth_trying |= loop_view(loop)->proved[i].may_be_nan && interval_is_finite(numbers[i]);
    }
    if (worth_trying) {
        loop_sweep(loop, numbers);
    }
}

void solve_loop(Arena *arena, Loop *loop) {
    Interval *heads = new_heads(arena, loop);
    if (iterate(loop, heads, PLAIN_SWEEPS)) {
        return;
    }
    bool contracts = solve_contraction(
        loop, arena_copy(arena, heads, loop_view(loop)->head_count * sizeof *heads));
    // Widening finds the round bounds that Newton's method passes by a rounding error.
    loop_sweep(loop, heads);
    widen(arena, loop, heads);
    if (!contracts && !is_stopped(loop)) {
        loop_conclude(loop);
        try_without_nan(arena, loop);
        solve_contraction(loop, arena_copy(arena, loop_view(loop)->proved,
                                           loop_view(loop)->head_count * sizeof *heads));
    }
}
