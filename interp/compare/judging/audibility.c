#include "interp/compare/judging/audibility.h"

// A difference is audible where, over a window, it is above -60 dB of the signal and AUDIBLE_SIZE.
enum { WINDOW = 256 };
static const double AUDIBLE_SHARE = 1e-3;
// A smaller one counts if it stays above -20 dB of the signal for this many windows, while an input
// is faint but not silent: the program has then lost a signal that it was given. The output must
// have a level elsewhere, or it is only what is left of two signals that should cancel.
enum { LASTING_WINDOWS = 16 };
static const double LOST_SHARE = 0.1, LEAST_PEAK = 1e-3;
// Blame starts from the first window that is nearly the worst, since later ones may only follow.
static const double NEARLY = 0.1;

// A sum of squares in units of its largest term, so that it neither overflows nor vanishes.
typedef struct {
    double largest, sum;
} Norm;

// A window's sums of squares.
typedef struct {
    Norm expected;
    Norm unexplained; // the error, less that of the other side's format
} Energies;

typedef struct {
    Norm error, expected, actual;
    double largest_gap; // with those that `error` leaves out
} Norms;

typedef struct {
    size_t first, end;
    double size, share; // of the unexplained error; the share is at most 1
    double margin;      // above 1 if it is audible
} Window;

double audible_margin(double share, double size, double least_size) {
    return MIN(share / AUDIBLE_SHARE, size / least_size);
}

static double squared(double value, double unit) {
    return isfinite(value) ? value / unit * (value / unit) : 0;
}

static void add_to_norm(Norm *norm, double size) {
    if (size > norm->largest) {
        *norm = (Norm){size, 1 + norm->sum * squared(norm->largest, size)};
    } else if (size > 0) {
        norm->sum += squared(size, norm->largest);
    }
}

static double norm_db(Norm norm) {
    return norm.largest > 0 ? 20 * log10(norm.largest) + 10 * log10(norm.sum) : -INFINITY;
}

// At most 1.
static double share_of(Norm error, Norm signal) {
    return signal.largest > 0
               ? MIN(error.largest / signal.largest * sqrt(error.sum / signal.sum), 1)
               : error.largest > 0;
}

static double finite_size(double value) {
    return isfinite(value) ? fabs(value) : 0;
}

// What an undefined operation has made infinite has no level, but it can be heard.
static Energies energies_of(const Residual *residual, const Finding *finding, Window window,
                            Norms *whole) {
    const double *slack = residual->request->samples[residual->output].slack;
    Energies sums = {0};
    for (size_t i = window.first; i < window.end; i++) {
        double gap = distance(finding->expected_values[i], finding->actual_values[i]);
        whole->largest_gap = MAX(whole->largest_gap, gap);
        add_to_norm(&whole->error, isinf(gap) && residual_taint(residual, OURS, i) ? 0 : gap);
        add_to_norm(&whole->expected, finite_size(finding->expected_values[i]));
        add_to_norm(&whole->actual, finite_size(finding->actual_values[i]));
        add_to_norm(&sums.expected, finite_size(finding->expected_values[i]));
        add_to_norm(&sums.unexplained, slack && gap <= slack[i] ? 0 : gap);
    }
    return sums;
}

// The error is judged against the input's level in place of full scale.
static bool loses_signal(const Residual *residual, const Window *window) {
    if (window->share <= LOST_SHARE || residual->peak < LEAST_PEAK) {
        return false;
    }
    int64_t first = residual_ticks_through(residual, window->first) - 1;
    double level = playback_input_level(residual->request->playback, first,
                                        residual_ticks_through(residual, window->end - 1));
    return level > 0 && window->size > AUDIBLE_SIZE * level;
}

static void mark_lost_signals(const Residual *residual, Window *windows, size_t count) {
    for (size_t i = 0, lasted = 0; i < count; i++) {
        lasted = windows[i].margin <= 1 && loses_signal(residual, &windows[i]) ? lasted + 1 : 0;
        if (lasted >= LASTING_WINDOWS) {
            windows[i].margin = nextafter(1, 2);
        }
    }
}

static Audible most_audible(const Window *windows, size_t count) {
    const Window *worst = NULL;
    for (const Window *window = windows; window < windows + count; window++) {
        worst = window->margin > (worst ? worst->margin : 1) ? window : worst;
    }
    if (!worst) {
        return (Audible){.at = SIZE_MAX};
    }
    const Window *onset = windows;
    while (onset->margin <= 1 || onset->margin < NEARLY * worst->margin) {
        onset++;
    }
    return (Audible){onset->end - 1, onset->size, onset->share, worst->first, worst->share};
}

void measure_audibility(const Residual *residual, Finding *finding) {
    g_autoptr(Arena) arena = arena_new();
    Window *windows = ARENA_NEW(arena, Window, finding->count / WINDOW + 1);
    size_t count = 0;
    Norms whole = {0};
    for (size_t first = residual->start; first < finding->count; first += WINDOW) {
        Window window = {.first = first, .end = MIN(first + WINDOW, finding->count)};
        Energies sums = energies_of(residual, finding, window, &whole);
        window.size =
            sums.unexplained.largest * sqrt(sums.unexplained.sum / (double)(window.end - first));
        window.share = share_of(sums.unexplained, sums.expected);
        window.margin = audible_margin(window.share, window.size, AUDIBLE_SIZE);
        windows[count++] = window;
    }
    mark_lost_signals(residual, windows, count);
    finding->audible = most_audible(windows, count);
    finding->largest = whole.largest_gap;
    finding->largest_in_error = whole.error.largest;
    Norm signal = whole.expected.largest > 0 ? whole.expected : whole.actual;
    finding->error_db =
        whole.error.largest > 0 ? norm_db(whole.error) - norm_db(signal) : -INFINITY;
}
