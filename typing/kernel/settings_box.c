#include "typing/kernel/settings_box.h"

#include "typing/kernel/criteria.h"

#include <string.h>

enum { MOST_CUTS = 90, CORNER_BITS = 3, RULE_WORK = 60, MOST_HEADS = 400, MOST_ENERGY_HEADS = 64 };
// In the order in which they are tried.
typedef enum { BY_POLES, BY_LOSSLESSNESS, BY_PEAKS, BY_ENERGY, CRITERIA } Criterion;

typedef struct {
    const Prover *prover;
    const LinearLoop *loop;
    const GArray *cone;
    GArray *controls; // of size_t: those in the cone
    Interval *box;    // by control
    double *weights[CRITERIA];
    int64_t deadline;
    double *suspect;
} Cutting;

static bool guesses(const Cutting *cutting, WeightGuesser guess, double *weights) {
    int64_t work = 0;
    bool is_worth_trying = guess(cutting->loop, cutting->prover->intervals, weights, &work);
    *cutting->prover->work += MAX(work, 0);
    return is_worth_trying;
}

static bool holds(const Cutting *cutting, Criterion criterion) {
    const Prover *prover = cutting->prover;
    const LinearLoop *loop = cutting->loop;
    g_autoptr(Arena) arena = arena_new();
    Algebra algebra = {prover->flint, arena, prover->work};
    double *weights = cutting->weights[criterion];
    int64_t n = (int64_t)loop->head_count;
    // The gains of filters bound their energy, and tell nothing of their peaks or phases.
    if (loop->gains && criterion != BY_ENERGY) {
        return false;
    }
    switch (criterion) {
    case BY_POLES: return poles_are_inside(algebra, loop, prover->intervals);
    case BY_LOSSLESSNESS: return loop_is_lossless(algebra, loop, prover->intervals);
    case BY_PEAKS:
        return guesses(cutting, prover->guess_peaks, weights) &&
               peaks_shrink(algebra, loop, prover->intervals, weights);
    default:
        *prover->work += n * n * n / 16;
        return loop->is_plain && n <= MOST_ENERGY_HEADS &&
               guesses(cutting, prover->guess_energy, weights) &&
               energy_falls(loop, prover->intervals, weights);
    }
}

// The first of a set of criteria that holds on the box, as a set.
static unsigned criterion_for(const Cutting *cutting, unsigned criteria) {
    const LinearLoop *loop = cutting->loop;
    steady_type_cone(loop->steady, cutting->cone, cutting->box, cutting->prover->intervals);
    *cutting->prover->work += (int64_t)RULE_WORK * (cutting->cone->len + 1) +
                              (int64_t)(loop->row_count * linear_body_size(loop) / 16);
    for (Criterion criterion = 0; criterion < CRITERIA; criterion++) {
        if (criteria >> criterion & 1 && holds(cutting, criterion)) {
            return 1U << criterion;
        }
    }
    return 0;
}

static Interval *range_of(const Cutting *cutting, size_t which) {
    return &cutting->box[g_array_index(cutting->controls, size_t, which)];
}

enum { AT_MIDDLE = -1 };

// What fails at a point of a box cannot hold on all of its parts. The bits of a corner say which
// controls are at their tops, and repeat if there are more controls.
static unsigned criterion_at(const Cutting *cutting, int corner) {
    size_t size = cutting->loop->typing->graph->controls->len * sizeof(Interval);
    g_autofree Interval *whole = g_memdup2(cutting->box, size);
    for (size_t i = 0; i < cutting->controls->len; i++) {
        Interval *range = range_of(cutting, i);
        double end = corner >> i % CORNER_BITS & 1 ? range->high : range->low;
        *range = interval_point(corner == AT_MIDDLE || isinf(end)
                                    ? CLAMP(interval_middle(*range), range->low, range->high)
                                    : end);
        cutting->suspect[g_array_index(cutting->controls, size_t, i)] = range->low;
    }
    unsigned criterion = criterion_for(cutting, ~0U);
    memcpy(cutting->box, whole, size);
    return criterion;
}

// A filter is often on its edge just at the end of a slider, which cutting would never reach.
// The look is a side step, so it leaves the budget for cutting whole.
static bool holds_at_corners(Cutting *cutting) {
    int64_t before = *cutting->prover->work;
    int corner = 1 << MIN(cutting->controls->len, CORNER_BITS);
    while (corner-- > 0 && !prover_has_spent(cutting->prover, cutting->deadline)) {
        if (!criterion_at(cutting, corner)) {
            return false;
        }
    }
    cutting->deadline += *cutting->prover->work - before;
    return true;
}

// The two parts overlap in a point, so they leave no real number out.
static LoopOutcome prove_parts(Cutting *cutting, unsigned likely, size_t cuts) {
    if (criterion_for(cutting, likely)) {
        return LOOP_STABLE;
    }
    size_t count = cutting->controls->len;
    likely = count ? criterion_at(cutting, AT_MIDDLE) : 0;
    likely = likely && cuts == 0 && !holds_at_corners(cutting) ? 0 : likely;
    size_t skipped = 0;
    while (skipped < count && interval_is_point(*range_of(cutting, (cuts + skipped) % count))) {
        skipped++;
    }
    if (!likely || skipped == count || cuts > MOST_CUTS ||
        prover_has_spent(cutting->prover, cutting->deadline)) {
        return likely && skipped < count && cuts <= MOST_CUTS ? LOOP_TOO_COSTLY
                                                              : LOOP_FAILS_AT_A_SETTING;
    }
    Interval *range = range_of(cutting, (cuts + skipped) % count);
    Interval whole = *range;
    double middle = CLAMP(interval_middle(whole), whole.low, whole.high);
    Interval parts[] = {interval_clipped(whole, whole.whole ? floor(middle) + 1 : middle, INFINITY),
                        interval_clipped(whole, -INFINITY, middle)};
    LoopOutcome outcome = LOOP_STABLE;
    for (size_t i = 0; i < 2 && outcome == LOOP_STABLE; i++) {
        *range = parts[i];
        outcome = interval_has_numbers(parts[i])
                      ? prove_parts(cutting, likely | 1U << BY_PEAKS, cuts + skipped + 1)
                      : LOOP_STABLE;
    }
    *range = whole;
    return outcome;
}

LoopOutcome prove_loop(const Prover *prover, const LinearLoop *loop, double *suspect) {
    if (loop->obstacle != NO_NODE || loop->head_count > MOST_HEADS) {
        return loop->obstacle != NO_NODE ? LOOP_FAILS_AT_A_SETTING : LOOP_TOO_COSTLY;
    }
    g_autoptr(Arena) arena = arena_new();
    const Typing *typing = loop->typing;
    Cutting cutting = {
        prover,
        loop,
        steady_cone(arena, loop->steady, loop->coefficients, loop->coefficient_count),
        arena_array(arena, sizeof(size_t)),
        ARENA_NEW(arena, Interval, typing->graph->controls->len + 1),
        .deadline = *prover->work + prover->budget,
        .suspect = suspect};
    for (guint i = 0; i < cutting.cone->len; i++) {
        NodeId id = g_array_index(cutting.cone, NodeId, i);
        size_t control = (size_t)typing_node(typing, id)->size;
        if (typing_node(typing, id)->op == OP_CONTROL) {
            cutting.box[control] = typing->intervals[id];
            g_array_append_val(cutting.controls, control);
        }
    }
    for (Criterion criterion = 0; criterion < CRITERIA; criterion++) {
        cutting.weights[criterion] = ARENA_NEW(arena, double, loop->head_count);
        for (size_t i = 0; i < loop->head_count; i++) {
            cutting.weights[criterion][i] = 1;
        }
    }
    LoopOutcome outcome = prove_parts(&cutting, ~0U, 0);
    for (guint i = 0; i < cutting.cone->len; i++) {
        NodeId id = g_array_index(cutting.cone, NodeId, i);
        prover->intervals[id] = typing->intervals[id];
    }
    return outcome;
}
