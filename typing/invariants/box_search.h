// The search for a point of a box at which a function is great. The caller chooses the moves, and
// each keeps the best point so far. What it finds is a guess, never a bound.
#pragma once

#include "semantics/base/settings.h"

// One of a point's numbers that the moves may change.
typedef struct {
    size_t index;
    double low, high;
    double step;    // 0 if it may have any value between those
    double initial; // what NaN stands for there
} Coordinate;

typedef struct {
    double (*objective)(void *data, const double *point);
    void *data;
    double *best; // a point: the caller gives the first, and its value
    size_t size;
    double value;
    // Unless `work` is NULL, moves stop once that count, which the objective raises, has reached
    // `budget`, or once the value has passed `enough`.
    const int64_t *work;
    int64_t budget;
    double enough;
    bool skips_best;          // a move along one coordinate does not evaluate the best point again
    const Deadline *deadline; // or NULL; moves stop there too
} BoxSearch;

bool box_goes_on(const BoxSearch *search);
void box_try(BoxSearch *search, const double *point);

// `box` is an array of Coordinate. The first `corners` of the points have each at an end.
void box_try_random(BoxSearch *search, const GArray *box, GRand *random, int points, int corners);
// Random steps of many sizes from the best point, each along one coordinate.
void box_nudge(BoxSearch *search, const GArray *box, GRand *random, int steps);

// The second order spaces every other point by orders of magnitude.
typedef enum { SWEEP_UP, SWEEP_DOWN_MIXED } SweepOrder;
// From one end of a coordinate to the other, in so many steps.
void box_sweep(BoxSearch *search, Coordinate along, SweepOrder order, int steps);
// Both ways from the best point, by a half of `distance`, a quarter, and so on.
void box_refine(BoxSearch *search, Coordinate along, double distance, int halvings);
// Where the objective first passes `level` as one number goes from `from` to `to`, by a scan and
// bisection, whatever the budget. NaN if it does at `from`. The best point stays.
double box_bisect(const BoxSearch *search, size_t index, double from, double to, double level);
