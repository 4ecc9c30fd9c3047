#include "typing/invariants/contraction.h"

#include "typing/intervals/rounding.h"

#include <string.h>

enum { MAX_HEADS = 12, MAX_BOUNDS = 2 * MAX_HEADS, NEWTON_STEPS = 8, MARGINS = 4 };

typedef double Slopes[MAX_BOUNDS][MAX_BOUNDS];

// The unknowns are the bounds of the heads, each measured outward from zero.
typedef struct {
    Loop *loop;
    Interval guess[MAX_HEADS];
    size_t bounds[MAX_BOUNDS]; // 2 * head, plus 1 for an upper bound
    size_t count;
    double images[MAX_BOUNDS]; // of the guess
    // I - J, then the right-hand sides: the step to the fixpoint, and that which adds a margin.
    double system[MAX_BOUNDS][MAX_BOUNDS + 2];
} Newton;

static double reach(const Interval *heads, size_t bound) {
    return bound & 1 ? heads[bound / 2].high : -heads[bound / 2].low;
}

static void set_reach(Interval *heads, size_t bound, double value) {
    Interval *head = &heads[bound / 2];
    *(bound & 1 ? &head->high : &head->low) = bound & 1 ? value : -value;
    head->gap = 0;
}

// By differences narrow enough to stay on one side of a min or a max, yet well above rounding.
static void measure_slopes(Newton *newton, Slopes slopes) {
    Loop *loop = newton->loop;
    loop_sweep(loop, newton->guess);
    for (size_t row = 0; row < newton->count; row++) {
        newton->images[row] = reach(loop_view(loop)->image, newton->bounds[row]);
    }
    for (size_t column = 0; column < newton->count; column++) {
        double value = reach(newton->guess, newton->bounds[column]);
        double step = value * cbrt(unit_roundoff(loop_view(loop)->typing->settings));
        set_reach(newton->guess, newton->bounds[column], value + step);
        loop_sweep(loop, newton->guess);
        set_reach(newton->guess, newton->bounds[column], value);
        for (size_t row = 0; row < newton->count; row++) {
            double rise = reach(loop_view(loop)->image, newton->bounds[row]) - newton->images[row];
            slopes[row][column] = rise / step;
        }
    }
}

static void set_up_system(Newton *newton, Slopes slopes) {
    size_t count = newton->count;
    for (size_t row = 0; row < count; row++) {
        double value = reach(newton->guess, newton->bounds[row]);
        for (size_t column = 0; column < count; column++) {
            newton->system[row][column] = (row == column) - slopes[row][column];
        }
        newton->system[row][count] = newton->images[row] - value;
        newton->system[row][count + 1] =
            value * unit_roundoff(loop_view(newton->loop)->typing->settings);
    }
}

// Gauss-Jordan. Slopes are not negative, so every pivot is positive exactly if the loop contracts.
static bool find_steps(Newton *newton, Slopes slopes) {
    size_t count = newton->count;
    set_up_system(newton, slopes);
    for (size_t k = 0; k < count; k++) {
        double pivot = newton->system[k][k];
        if (!(pivot > 0) || isinf(pivot)) {
            return false;
        }
        for (size_t column = 0; column < count + 2; column++) {
            newton->system[k][column] /= pivot;
        }
        for (size_t row = 0; row < count; row++) {
            double factor = row == k ? 0 : newton->system[row][k];
            for (size_t column = 0; column < count + 2; column++) {
                newton->system[row][column] -= factor * newton->system[k][column];
            }
        }
    }
    return true;
}

// The guess moved by Newton's step, and by enough to absorb `roundings` errors in each sweep.
static bool step_to(const Newton *newton, double roundings, Interval *heads) {
    const Settings *settings = loop_view(newton->loop)->typing->settings;
    memmove(heads, newton->guess, sizeof newton->guess);
    for (size_t row = 0; row < newton->count; row++) {
        const double *steps = &newton->system[row][newton->count];
        double start = reach(heads, newton->bounds[row]);
        // A step from far above may cancel to nothing.
        double value = greatest(start + steps[0] + roundings * steps[1], start * 0x1p-20);
        value = round_to(settings->precision, value);
        if (!isfinite(value) || value <= 0) {
            return false;
        }
        set_reach(heads, newton->bounds[row], value);
    }
    return true;
}

static bool has_settled(const Newton *newton) {
    bool settled = true;
    for (size_t row = 0; row < newton->count; row++) {
        const double *steps = &newton->system[row][newton->count];
        settled &= fabs(steps[0]) <= 4 * steps[1];
    }
    return settled;
}

static bool accept(const Newton *newton, Interval *heads) {
    static const double ROUNDINGS[MARGINS] = {0, 2, 32, 1024};
    for (size_t i = 0; i < MARGINS; i++) {
        Interval candidate[MAX_HEADS];
        if (step_to(newton, ROUNDINGS[i], candidate) && loop_sweep(newton->loop, candidate)) {
            memcpy(heads, candidate, loop_view(newton->loop)->head_count * sizeof *heads);
            return true;
        }
    }
    return false;
}

bool solve_contraction(Loop *loop, Interval *heads) {
    if (loop_view(loop)->head_count > MAX_HEADS) {
        return false;
    }
    Newton newton = {.loop = loop};
    memcpy(newton.guess, heads, loop_view(loop)->head_count * sizeof *heads);
    for (size_t bound = 0; bound < 2 * loop_view(loop)->head_count; bound++) {
        if (!heads[bound / 2].whole && reach(heads, bound) > 0 && isfinite(reach(heads, bound))) {
            newton.bounds[newton.count++] = bound;
        }
    }
    Slopes slopes;
    Slopes last_good;
    for (int step = 1; newton.count > 0; step++) {
        measure_slopes(&newton, slopes);
        // At the corner of a max the slopes of both sides add up, and the last ones are truer.
        if (find_steps(&newton, slopes)) {
            memcpy(last_good, slopes, sizeof slopes);
        } else if (step == 1 || !find_steps(&newton, last_good)) {
            return false;
        }
        if (step == NEWTON_STEPS || has_settled(&newton)) {
            return accept(&newton, heads);
        }
        if (!step_to(&newton, 0, newton.guess)) {
            return false;
        }
    }
    return false;
}
