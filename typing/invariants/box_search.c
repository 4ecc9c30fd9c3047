#include "typing/invariants/box_search.h"

#include <math.h>
#include <string.h>

enum { SCAN_POINTS = 256, BISECTIONS = 30 };

bool box_goes_on(const BoxSearch *search) {
    return (!search->work || (*search->work < search->budget && search->value <= search->enough)) &&
           !deadline_has_passed(search->deadline);
}

void box_try(BoxSearch *search, const double *point) {
    double value = search->objective(search->data, point);
    if (value > search->value) {
        search->value = value;
        memcpy(search->best, point, search->size * sizeof *point);
    }
}

// At the best point with one number replaced.
static double value_with(const BoxSearch *search, size_t index, double number) {
    double kept = search->best[index];
    search->best[index] = number;
    double value = search->objective(search->data, search->best);
    search->best[index] = kept;
    return value;
}

static void try_along(BoxSearch *search, Coordinate along, double number) {
    if (search->skips_best && number == search->best[along.index]) {
        return;
    }
    double value = value_with(search, along.index, number);
    if (value > search->value) {
        search->value = value;
        search->best[along.index] = number;
    }
}

// A share of the way through the range, which may count in orders of magnitude; on a step if the
// coordinate has steps.
static double number_at(Coordinate along, double share, bool by_magnitude) {
    share = by_magnitude ? expm1(8 * share) / expm1(8) : share;
    double offset = share * (along.high - along.low);
    if (!(along.step > 0) || share >= 1) {
        return share >= 1 ? along.high : along.low + offset;
    }
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(text, sizeof text, "%.12g", along.low + rint(offset / along.step) * along.step);
    double number = g_ascii_strtod(text, NULL);
    return CLAMP(number, along.low, along.high);
}

void box_try_random(BoxSearch *search, const GArray *box, GRand *random, int points, int corners) {
    g_autofree double *point = g_memdup2(search->best, search->size * sizeof *point);
    for (int count = 0; count < points && box_goes_on(search); count++) {
        for (guint i = 0; i < box->len; i++) {
            Coordinate along = g_array_index(box, Coordinate, i);
            double share = count < corners ? g_rand_boolean(random) : g_rand_double(random);
            point[along.index] = number_at(along, share, g_rand_boolean(random));
        }
        box_try(search, point);
    }
}

void box_nudge(BoxSearch *search, const GArray *box, GRand *random, int steps) {
    for (int step = 0; step < steps && box_goes_on(search); step++) {
        Coordinate along =
            g_array_index(box, Coordinate, g_rand_int_range(random, 0, (int)box->len));
        double now = isnan(search->best[along.index]) ? along.initial : search->best[along.index];
        int halvings = g_rand_int_range(random, 2, 14);
        double share = (now - along.low) / (along.high - along.low) +
                       ldexp(g_rand_double_range(random, -1, 1), -halvings);
        try_along(search, along, number_at(along, isnan(share) ? 0 : CLAMP(share, 0, 1), false));
    }
}

void box_sweep(BoxSearch *search, Coordinate along, SweepOrder order, int steps) {
    for (int step = 0; step <= steps && box_goes_on(search); step++) {
        double share = (double)step / steps;
        try_along(search, along,
                  order == SWEEP_UP ? number_at(along, share, false)
                                    : number_at(along, 1 - share, step % 2));
    }
}

void box_refine(BoxSearch *search, Coordinate along, double distance, int halvings) {
    for (int i = 0; i < 2 * halvings && box_goes_on(search); i++) {
        double number = search->best[along.index] + ldexp(i % 2 ? -distance : distance, -1 - i / 2);
        if (along.low <= number && number <= along.high) {
            try_along(search, along, number);
        }
    }
}

double box_bisect(const BoxSearch *search, size_t index, double from, double to, double level) {
    double below = NAN;
    double above = to;
    for (int point = 0; point < SCAN_POINTS + BISECTIONS; point++) {
        double number =
            point < SCAN_POINTS ? from + (to - from) * point / SCAN_POINTS : below / 2 + above / 2;
        bool passes = value_with(search, index, number) > level;
        if (passes && point == 0) {
            return NAN;
        }
        *(passes ? &above : &below) = number;
        point = passes ? MAX(point, SCAN_POINTS - 1) : point;
    }
    return above;
}
