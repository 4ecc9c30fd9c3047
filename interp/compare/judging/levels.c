#include "interp/compare/judging/levels.h"

#include <float.h>
#include <math.h>
#include <stdint.h>

// The shortest window has 2^OCTAVES numbers, and each longer one joins BRANCHES of the one before.
enum { OCTAVES = 8, WINDOW = 1 << OCTAVES, BRANCHES = 4, MOST_SCALES = 16 };
// A run that ends in so many numbers that are not finite has blown up.
enum { LASTING = 32 };
// The sum, the energy of each octave from the top, that below the last, and the count of the
// numbers that are not finite.
enum { SUM = 0, LOWEST = OCTAVES + 1, NOT_FINITE, FIGURES };

// A figure may lie this many times the width of the runs' range outside it.
static const double RANGES = 3;
// It may be off by this share of the window's level, and by this many samples at the ceiling: a
// pulse may have crossed into the next window.
static const double SHARE = 0.002, STRAY_SAMPLES = 1.5;

typedef struct {
    double of[FIGURES];
} Figures;

// The two least and the two greatest.
typedef struct {
    double low[2], high[2];
} Range;

typedef struct {
    size_t length, window_count;
    Range *ranges; // FIGURES for each window
} Scale;

struct Levels {
    size_t count, scale_count;
    double ceiling;
    Scale scales[MOST_SCALES];
};

// The power of two that nine in ten of the sizes other than 0 stay under, or the peak if it is
// less.
double levels_ceiling(const double *values, size_t count) {
    size_t by_exponent[DBL_MAX_EXP - DBL_MIN_EXP + 1] = {0};
    size_t total = 0;
    double peak = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnormal(values[i])) {
            by_exponent[ilogb(values[i]) + 1 - DBL_MIN_EXP]++;
            total++;
            peak = MAX(peak, fabs(values[i]));
        }
    }
    int exponent = DBL_MIN_EXP;
    for (size_t below = by_exponent[0]; 10 * below < 9 * total;) {
        below += by_exponent[++exponent - DBL_MIN_EXP];
    }
    return total ? MIN(ldexp(1, exponent), peak) : 1;
}

Levels *levels_new(Arena *arena, size_t count, double ceiling) {
    Levels *levels = ARENA_NEW(arena, Levels, 1);
    *levels = (Levels){.count = count, .ceiling = ceiling};
    for (size_t length = WINDOW;
         levels->scale_count < MOST_SCALES && (length == WINDOW || length < BRANCHES * count);
         length *= BRANCHES) {
        Scale scale = {length, (count + length - 1) / length, NULL};
        scale.ranges = ARENA_NEW(arena, Range, scale.window_count * FIGURES);
        for (size_t i = 0; i < scale.window_count * FIGURES; i++) {
            scale.ranges[i] = (Range){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
        }
        levels->scales[levels->scale_count++] = scale;
    }
    return levels;
}

// The Haar transform parts the energy by octaves. Sizes count in ceilings; a NaN counts as 0.
static Figures figures_of(const double *values, const double *stand_ins, size_t count,
                          double ceiling) {
    double cells[WINDOW] = {0};
    Figures figures = {0};
    for (size_t i = 0; i < count; i++) {
        double value = isfinite(values[i]) ? values[i] : stand_ins[i];
        cells[i] = isnan(value) ? 0 : CLAMP(value / ceiling, -1, 1);
        figures.of[NOT_FINITE] += !isfinite(values[i]);
        figures.of[SUM] += cells[i];
    }
    for (size_t octave = 1, length = WINDOW / 2; length > 0; octave++, length /= 2) {
        for (size_t i = 0; i < length; i++) {
            double detail = (cells[2 * i] - cells[2 * i + 1]) * M_SQRT1_2;
            figures.of[octave] += detail * detail;
            cells[i] = (cells[2 * i] + cells[2 * i + 1]) * M_SQRT1_2;
        }
    }
    figures.of[LOWEST] = cells[0] * cells[0];
    return figures;
}

static void widen(Range *range, double value) {
    range->low[1] = MIN(range->low[1], MAX(range->low[0], value));
    range->low[0] = MIN(range->low[0], value);
    range->high[1] = MAX(range->high[1], MIN(range->high[0], value));
    range->high[0] = MAX(range->high[0], value);
}

// Where the run has blown up for good, or `count` if it has not.
static size_t finite_end(const double *values, size_t count) {
    size_t end = count;
    while (end > 0 && !isfinite(values[end - 1])) {
        end--;
    }
    return count - end >= LASTING ? end : count;
}

static void add_window(const Scale *scale, size_t window, const Figures *figures, bool has_level) {
    for (size_t f = has_level ? 0 : NOT_FINITE; f < FIGURES; f++) {
        widen(&scale->ranges[window * FIGURES + f], figures->of[f]);
    }
}

void levels_add(Levels *levels, LevelRun run) {
    Figures sums[MOST_SCALES] = {0};
    const double *stand_ins = run.stand_ins ? run.stand_ins : run.values;
    size_t blow_up = run.is_reference ? run.count : finite_end(run.values, run.count);
    size_t count = run.count >= levels->count ? levels->count : run.count / WINDOW * WINDOW;
    for (size_t start = 0; start < count; start += WINDOW) {
        size_t end = MIN(start + WINDOW, count);
        Figures figures =
            figures_of(run.values + start, stand_ins + start, end - start, levels->ceiling);
        for (size_t s = 0; s < levels->scale_count; s++) {
            const Scale *scale = &levels->scales[s];
            for (size_t f = 0; f < FIGURES; f++) {
                sums[s].of[f] += figures.of[f];
            }
            if (end % scale->length == 0 || end == levels->count) {
                size_t window = start / scale->length;
                // A run that has blown up must not excuse silence.
                bool has_level = end <= blow_up &&
                                 sums[s].of[NOT_FINITE] < (double)(end - window * scale->length);
                add_window(scale, window, &sums[s], has_level);
                sums[s] = (Figures){0};
            }
        }
    }
}

static bool is_known(const Range *range) {
    return range->low[0] <= range->high[0];
}

// How far one run has stood from all the others in any window. Rare events do that to honest runs.
static double loneliest(const Scale *scale, size_t figure) {
    double most = 0;
    for (size_t window = 0; window < scale->window_count; window++) {
        const Range *range = &scale->ranges[window * FIGURES + figure];
        if (isfinite(range->low[1])) {
            most = MAX(most, MAX(range->low[1] - range->low[0], range->high[0] - range->high[1]));
        }
    }
    return most;
}

static double energy_of(const Range *ranges) {
    double energy = 0;
    for (size_t f = SUM + 1; f <= LOWEST; f++) {
        energy += ranges[f].high[0];
    }
    return energy;
}

static bool figure_agrees(const Range *a, const Range *b, double lone, double blurred) {
    if (!is_known(a) || !is_known(b)) {
        return true;
    }
    double gap = MAX(a->low[0] - b->high[0], b->low[0] - a->high[0]);
    double widths = a->high[0] - a->low[0] + b->high[0] - b->low[0];
    return gap <= RANGES * widths + MAX(2 * lone, STRAY_SAMPLES) + blurred;
}

// `blur` is the uncertainty of the root of the window's energy, which bounds that of every level.
static bool window_agrees(const Range *ours, const Range *theirs, const double *lone, double length,
                          double slack) {
    double blur = SHARE * sqrt(MAX(energy_of(ours), energy_of(theirs))) + slack * sqrt(length);
    for (size_t f = 0; f <= LOWEST; f++) {
        const Range *a = &ours[f], *b = &theirs[f];
        double blurred =
            f == SUM ? blur * sqrt(length) : blur * (blur + 2 * sqrt(MAX(a->high[0], b->high[0])));
        if (!figure_agrees(a, b, lone[f], blurred)) {
            return false;
        }
    }
    return figure_agrees(&ours[NOT_FINITE], &theirs[NOT_FINITE], lone[NOT_FINITE], 0);
}

bool levels_agree(const Levels *ours, const Levels *theirs, double slack, size_t *first,
                  size_t *end) {
    *end = SIZE_MAX;
    for (size_t s = 0; s < ours->scale_count; s++) {
        const Scale *a = &ours->scales[s], *b = &theirs->scales[s];
        double lone[FIGURES];
        for (size_t f = 0; f < FIGURES; f++) {
            lone[f] = MAX(loneliest(a, f), loneliest(b, f));
        }
        for (size_t w = 0; w < a->window_count; w++) {
            size_t stop = MIN((w + 1) * a->length, ours->count);
            if (stop < *end && !window_agrees(a->ranges + w * FIGURES, b->ranges + w * FIGURES,
                                              lone, (double)a->length, slack / ours->ceiling)) {
                *first = w * a->length;
                *end = stop;
            }
        }
    }
    return *end == SIZE_MAX;
}
