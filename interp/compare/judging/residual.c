#include "interp/compare/judging/residual.h"

#include "interp/compare/judging/excuses.h"

#include <float.h>

// `agree` allows this many units in the last place of the signal's scale.
static const double FEW_UNITS = 4;
// `rounding` allows this many times the farthest that another run has strayed.
static const double MARGIN = 2;
// The runs give a number just two values if these are so many times its other errors apart. The
// other side may miss them by more than MARGIN allows, since few runs may have given its value.
static const double TWO_VALUES = 1000, BLUR_MARGIN = 8;
// Levels are compared too once a difference has reached this share of the signal's scale.
static const double GROSS_SHARE = 1.0 / 256;

enum { EXPONENTS = DBL_MAX_EXP - DBL_MIN_EXP + DBL_MANT_DIG + 2 };

static const Graph *graph_of(const Residual *residual) {
    return residual->request->playback->program->graph;
}

static double output_peak(const Playback *playback, size_t output) {
    const Block *block = &playback->outputs[output];
    double peak = 0;
    for (size_t i = 0, count = playback_numbers(playback, output); i < count; i++) {
        double value = fabs(block->values[i]);
        peak = value > peak && isfinite(value) && !taint_excuses(block->taints[i]) ? value : peak;
    }
    return peak;
}

// An output on a clock is compared whole, since its samples have no fixed times.
static size_t first_compared(const JudgeRequest *request, size_t output) {
    const Graph *graph = request->playback->program->graph;
    const Node *node = graph_node(graph, graph_output(graph, output)->node);
    bool is_cut = request->from && node->clock == BASE_CLOCK;
    return is_cut ? MAX(tick_ceiling(request->from, node->rate), 0) * output_width(graph, output)
                  : 0;
}

Residual residual_new(Arena *arena, const JudgeRequest *request, Evidence *const *sides,
                      size_t output) {
    const Playback *playback = request->playback;
    return (Residual){.request = request,
                      .arena = arena,
                      .output = output,
                      .sides = sides,
                      .unit = FEW_UNITS *
                              precision_epsilon(playback->program->context->settings.precision),
                      .peak = output_peak(playback, output),
                      .start = first_compared(request, output),
                      .doubts = arena_array(arena, sizeof(size_t)),
                      .true_values = arena_array(arena, sizeof(double)),
                      .tried_nodes = arena_array(arena, sizeof(NodeId)),
                      .blanket_nodes = arena_array(arena, sizeof(NodeId)),
                      .first_excused = SIZE_MAX,
                      .no_tie_at = SIZE_MAX};
}

bool residual_is_gross(const Residual *residual, size_t i) {
    const double *slack = residual->samples[THEIRS].slack;
    return residual_difference(residual, i) - (slack ? slack[i] : 0) >
           GROSS_SHARE * residual_scale(residual, residual->samples[OURS].values[i]);
}

void residual_reopen(Residual *residual) {
    size_t output = residual->output;
    for (size_t side = 0; side < SIDES; side++) {
        residual->samples[side] = residual->sides[side] ? residual->sides[side]->baseline[output]
                                                        : residual->request->samples[output];
        residual->spreads[side] = NULL;
    }
    residual->count = MIN(residual->samples[OURS].count, residual->samples[THEIRS].count);
    residual->first_excused = SIZE_MAX;
    g_array_set_size(residual->doubts, (guint)residual->count);
    size_t *doubts = (size_t *)(void *)residual->doubts->data;
    const double *slack = residual->samples[THEIRS].slack;
    guint count = 0;
    residual->has_diverged = false;
    residual->counts_precise = false;
    g_array_set_size(residual->true_values, 0);
    for (size_t i = residual->start; i < residual->count; i++) {
        double gap = residual_difference(residual, i) - (slack ? slack[i] : 0);
        if (gap > residual_negligible(residual, residual->samples[OURS].values[i])) {
            doubts[count++] = i;
            residual->has_diverged |= residual_is_gross(residual, i);
        }
    }
    g_array_set_size(residual->doubts, count);
    for (size_t side = 0; count && side < SIDES; side++) {
        residual->spreads[side] =
            residual->sides[side] ? evidence_spread(residual->sides[side], output) : NULL;
    }
}

Samples residual_recorded(const Residual *residual, size_t side) {
    size_t output = residual->output;
    const Playback *playback = residual->sides[side] ? residual->sides[side]->playback : NULL;
    return playback ? (Samples){playback_numbers(playback, output),
                                playback->outputs[output].values, NULL}
                    : residual->request->samples[output];
}

// NULL unless the runs give the number one of two values, as a jump with no memory after it does.
static const Ends *two_values(const Residual *residual, const Spread *spread, size_t i) {
    const Ends *ends = spread && spread->ends ? &spread->ends[i] : NULL;
    return ends && ends->high - ends->low >
                       TWO_VALUES * (ends->blur + residual_negligible(residual, ends->high))
               ? ends
               : NULL;
}

// The difference, after one side has jumped if that brings it nearer.
static double least_difference(const Residual *residual, size_t i) {
    double least = residual_difference(residual, i);
    for (size_t side = 0; side < SIDES; side++) {
        const Ends *ends = two_values(residual, residual->spreads[side], i);
        double other = residual->samples[SIDES - 1 - side].values[i];
        least =
            ends ? MIN(least, MIN(distance(ends->low, other), distance(ends->high, other))) : least;
    }
    return least;
}

// The number whose scale a side's error has: ours, unless ours has overflowed, or ours or that
// side's is undefined.
static double measured_at(const Residual *residual, size_t side, size_t i) {
    double ours = residual->samples[OURS].values[i];
    bool has_size =
        isfinite(ours) && !residual_taint(residual, OURS, i) && !residual_taint(residual, side, i);
    return has_size ? ours : residual->samples[side].values[i];
}

// The error of a neighbour, at the scale of number `i` if that is less: the last place of a huge
// number says nothing of a small one.
static double borrowed(const Residual *residual, size_t side, size_t neighbour, size_t i) {
    const Spread *spread = residual->spreads[side];
    double own = residual_scale(residual, measured_at(residual, side, i));
    double other = residual_scale(residual, measured_at(residual, side, neighbour));
    return own < other ? spread->farthest[neighbour] / other * own : spread->farthest[neighbour];
}

// The typical error of a stretch, likewise at the scale of `value` if that is less.
static double typical_for(const Spread *spread, size_t stretch, double value) {
    return MIN(spread->typical[stretch], spread->typical_share[stretch] * size_above_one(value));
}

// A small error that swings through zero is as likely at a tick as at both its neighbours, and as
// it typically is in the stretches around.
static double strayed(const Residual *residual, size_t side, size_t i, size_t step) {
    const Spread *spread = residual->spreads[side];
    if (!spread) {
        return 0;
    }
    const Ends *ends = two_values(residual, spread, i);
    if (ends) {
        return BLUR_MARGIN * ends->blur + sqrt(residual->unit) * (ends->high - ends->low);
    }
    bool is_inside = i >= step && i + step < residual->count;
    double around = is_inside ? fmin(borrowed(residual, side, i - step, i),
                                     borrowed(residual, side, i + step, i))
                              : 0;
    double value = residual->samples[OURS].values[i];
    double usual = i >= STRETCH && step == 1 ? fmin(typical_for(spread, i / STRETCH, value),
                                                    typical_for(spread, i / STRETCH - 1, value))
                                             : 0;
    return MAX(spread->farthest[i], MAX(around, usual));
}

static double tolerance(const Residual *residual, size_t i, size_t step) {
    const double *slack = residual->samples[THEIRS].slack;
    return residual_negligible(residual, residual->samples[OURS].values[i]) +
           (slack ? slack[i] : 0) +
           MARGIN * (strayed(residual, OURS, i, step) + strayed(residual, THEIRS, i, step));
}

double residual_tolerance(const Residual *residual, size_t i) {
    return tolerance(residual, i, output_width(graph_of(residual), residual->output));
}

// Whether one side has no finite number here, and a run of the other has strayed to none. A
// run's NaN does not show that an infinity may change its sign.
static bool may_overflow(const Residual *residual, size_t i) {
    bool are_opposite = residual->samples[OURS].values[i] == -residual->samples[THEIRS].values[i];
    bool is_possible = false;
    for (size_t side = 0; side < SIDES; side++) {
        const Spread *spread = residual->spreads[side];
        is_possible |= spread && (are_opposite ? spread->has_any_sign : spread->may_overflow)[i] &&
                       !isfinite(residual->samples[SIDES - 1 - side].values[i]);
    }
    return is_possible;
}

// Whether a side that has no finite number at `i` may have `other` there. The edge of a root
// magnifies rounding without bound, so in place of an undefined number only the size counts.
static bool fits_finite_runs(const Residual *residual, size_t side, size_t i, double other) {
    const Spread *spread = residual->spreads[side];
    if (!spread || spread->finite[i].low > spread->finite[i].high) {
        return false;
    }
    FiniteRange range = spread->finite[i];
    double size = MAX(fabs(range.low), fabs(range.high));
    const double *slack = residual->samples[THEIRS].slack;
    double least = residual_negligible(residual, other) + (slack ? slack[i] : 0);
    return residual_taint(residual, side, i)
               ? fabs(other) <= MARGIN * size + least
               : distance(other, CLAMP(other, range.low, range.high)) <=
                     MARGIN * (range.high - range.low) + sqrt(residual->unit) * size + least;
}

// A compiler that makes x * 30 / 29 one product overflows later than any of our runs. They then
// have no error to measure, so that of the two stretches before stands for it.
bool residual_overflows_late(const Residual *residual, size_t i) {
    if (i >= residual->true_values->len || isfinite(residual->samples[OURS].values[i]) ||
        residual_taint(residual, OURS, i)) {
        return false;
    }
    double truth = g_array_index(residual->true_values, double, i);
    double other = residual->samples[THEIRS].values[i];
    bool is_scalar = output_width(graph_of(residual), residual->output) == 1;
    double usual = 0;
    for (size_t back = 1; is_scalar && back <= MIN(2, i / STRETCH); back++) {
        usual = fmax(usual, typical_for(residual->spreads[OURS], i / STRETCH - back, truth));
    }
    const double *slack = residual->samples[THEIRS].slack;
    return isfinite(truth) && isfinite(other) &&
           fabs(other - truth) <= MARGIN * usual + sqrt(residual->unit) * fabs(truth) +
                                      residual_negligible(residual, truth) + (slack ? slack[i] : 0);
}

static bool is_explained(const Residual *residual, size_t i, size_t step) {
    if (may_overflow(residual, i) || residual_overflows_late(residual, i)) {
        return true;
    }
    for (size_t side = 0; side < SIDES; side++) {
        double other = residual->samples[SIDES - 1 - side].values[i];
        if (isfinite(residual->samples[side].values[i]) || !isfinite(other)) {
            continue;
        }
        bool fits = fits_finite_runs(residual, side, i, other);
        if (fits || residual_taint(residual, side, i)) {
            return fits;
        }
    }
    return least_difference(residual, i) <= tolerance(residual, i, step);
}

void residual_drop_explained(Residual *residual) {
    size_t step = output_width(graph_of(residual), residual->output);
    guint kept = 0;
    for (size_t which = 0; which < residual->doubts->len; which++) {
        size_t i = residual_doubt(residual, which);
        if (is_explained(residual, i, step)) {
            continue;
        }
        if (!is_excused(residual, i)) {
            g_array_index(residual->doubts, size_t, kept++) = i;
            continue;
        }
        residual->first_excused = MIN(residual->first_excused, i);
        if (residual->ends_at_excuse) {
            break;
        }
    }
    g_array_set_size(residual->doubts, kept);
}

Taint residual_taint(const Residual *residual, size_t side, size_t i) {
    const Playback *playback = residual->sides[side] ? residual->sides[side]->playback : NULL;
    Taint taint = playback ? playback->outputs[residual->output].taints[i] : 0;
    return taint_excuses(taint) ? taint : 0;
}

int64_t residual_ticks_through(const Residual *residual, size_t i) {
    return playback_ticks_through(residual->request->playback, residual->output, i);
}

size_t residual_doubts_within(const Residual *residual, int64_t horizon) {
    size_t low = 0;
    size_t high = residual->doubts->len;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (residual_ticks_through(residual, residual_doubt(residual, middle)) <= horizon) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static size_t rank_of(double size) {
    return isinf(size) ? EXPONENTS - 1 : (size_t)(ilogb(size) - DBL_MIN_EXP + DBL_MANT_DIG);
}

// Adds a credit, by its size, for each side on which just one run strayed far at number `i`.
static void credit_lone_runs(const Residual *residual, size_t i, unsigned *credits) {
    for (size_t side = 0; side < SIDES; side++) {
        const Spread *spread = residual->spreads[side];
        if (spread && spread->farthest[i] >
                          MARGIN * spread->next[i] +
                              residual_negligible(residual, measured_at(residual, side, i))) {
            credits[rank_of(MARGIN * spread->farthest[i])]++;
        }
    }
}

static bool spend_credit(unsigned *credits, double size) {
    for (size_t rank = rank_of(size); rank < EXPONENTS; rank++) {
        if (credits[rank]) {
            credits[rank]--;
            return true;
        }
    }
    return false;
}

// Once rounding has shifted an event, such as a pulse, there are more futures than runs, and a run
// that is known to be honest stands alone here and there. The other side may do so as often, and as
// far, as ours have done by then.
bool residual_is_as_erratic_as_ours(const Residual *residual, size_t count) {
    unsigned credits[EXPONENTS] = {0};
    size_t seen = 0;
    for (size_t which = 0; which < count; which++) {
        size_t i = residual_doubt(residual, which);
        for (; seen < MIN(i + LOOK_AHEAD, residual->count); seen++) {
            credit_lone_runs(residual, seen, credits);
        }
        if (!spend_credit(credits, residual_difference(residual, i))) {
            return false;
        }
    }
    return true;
}

double residual_misfit(const Residual *residual, size_t side, Samples samples, size_t first,
                       size_t end, double scale) {
    double most = 2 * MAX(residual->peak, scale);
    double sum = 0;
    for (size_t i = MAX(first, residual->start); i < MIN(end, MIN(samples.count, residual->count));
         i++) {
        double gap =
            MIN(distance(samples.values[i], residual->samples[side].values[i]), most) / scale;
        sum += gap * gap;
    }
    return sum;
}
