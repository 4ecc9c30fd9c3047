// Plots in dB: the peak level in time, the spectrum, and the spectrogram. Memory does not grow with
// the run. A full-scale sine is at 0 dB in each.
#include "tools/draw/chart.h"
#include "tools/eval/fourier.h"
#include "tools/eval/writer.h"

enum {
    MOST_SIGNALS = 16,
    COLUMNS = 380,
    BANDS = 280,
    SPECTRUM_FRAME = 8192,
    SPECTROGRAM_FRAME = 2048,
    LEAST_FRAME = 16,
    DEPTH_DB = 120
};

typedef struct {
    double hertz, start; // the sample rate, and the time of the first sample in seconds
    int64_t length, seen, not_finite;
    size_t frame, hop, columns, frames;
    double *recent; // the last `frame` samples, as a ring
    double *window;
    double complex *bins;
    Fourier fourier;
    double *values; // peaks by column; or powers by band, for each column of a spectrogram
} Analysis;

typedef struct {
    const Sheet *sheet;
    Analysis signals[MOST_SIGNALS];
} Analyses;

static Axis band_axis(const Analysis *analysis) {
    return (Axis){"Hz",
                  fmin(fmax(20, analysis->hertz / (double)analysis->frame), analysis->hertz / 16),
                  analysis->hertz / 2, true};
}

static double band_hertz(const Analysis *analysis, double band) {
    Axis axis = band_axis(analysis);
    return axis.low * pow(axis.high / axis.low, band / BANDS);
}

static void open_signal(const Sheet *sheet, const Node *node, Analysis *analysis) {
    Arena *arena = sheet->arena;
    analysis->hertz = sheet->program->context->settings.sample_rate * mpq_get_d(node->rate) /
                      mpq_get_d(sheet->audio_rate);
    analysis->start = (double)tick_ceiling(sheet->from, node->rate) / analysis->hertz;
    analysis->length =
        MAX(tick_ceiling(sheet->until, node->rate) - tick_ceiling(sheet->from, node->rate), 1);
    analysis->frame = sheet->plot == PLOT_SPECTRUM ? SPECTRUM_FRAME : SPECTROGRAM_FRAME;
    while (analysis->frame > LEAST_FRAME &&
           (int64_t)analysis->frame * (sheet->plot == PLOT_SPECTRUM ? 1 : 8) > analysis->length) {
        analysis->frame /= 2;
    }
    analysis->columns = sheet->plot == PLOT_SPECTRUM ? 1 : (size_t)MIN(COLUMNS, analysis->length);
    analysis->hop =
        (size_t)MIN((int64_t)analysis->frame / 4, analysis->length / (int64_t)analysis->columns);
    analysis->values = ARENA_NEW(arena, double, analysis->columns *BANDS);
    analysis->recent = ARENA_NEW(arena, double, analysis->frame);
    analysis->bins = ARENA_NEW(arena, double complex, analysis->frame);
    analysis->fourier = fourier_new(arena, analysis->frame);
    analysis->window = ARENA_NEW(arena, double, analysis->frame);
    for (size_t i = 0; i < analysis->frame; i++) {
        double frame = (double)analysis->frame;
        analysis->window[i] = (1 - cos(2 * G_PI * (double)i / frame)) * 2 / frame;
    }
}

static void *open_analyses(const Sheet *sheet) {
    Analyses *analyses = ARENA_NEW(sheet->arena, Analyses, 1);
    analyses->sheet = sheet;
    for (size_t i = 0; i < sheet->signals->len; i++) {
        const Node *node = sheet_node(sheet, i);
        if (i == MOST_SIGNALS || node->shape || node->clock != BASE_CLOCK) {
            report_usage(sheet->program->context,
                         "this plot shows up to %d scalar signals that are on no clock, so not %s",
                         MOST_SIGNALS, sheet_name(sheet, i));
            return NULL;
        }
        open_signal(sheet, node, &analyses->signals[i]);
    }
    return analyses;
}

// Under a Hann window. A band has its greatest bin, and a column its greatest frame; a spectrum
// sums them.
static void add_frame(Analysis *analysis) {
    size_t frame = analysis->frame;
    for (size_t i = 0; i < frame; i++) {
        analysis->bins[i] =
            analysis->recent[((size_t)analysis->seen + i) % frame] * analysis->window[i];
    }
    fourier_transform(&analysis->fourier, analysis->bins);
    double middle = MAX((double)analysis->seen - (double)frame / 2, 0);
    double *powers =
        analysis->values +
        BANDS * MIN((size_t)(middle * (double)analysis->columns / (double)analysis->length),
                    analysis->columns - 1);
    for (size_t band = 0; band < BANDS; band++) {
        size_t first =
            (size_t)round(band_hertz(analysis, (double)band) / analysis->hertz * (double)frame);
        size_t last =
            (size_t)round(band_hertz(analysis, (double)band + 1) / analysis->hertz * (double)frame);
        double power = 0;
        for (size_t bin = first; bin <= MIN(last, frame / 2); bin++) {
            power = fmax(power, creal(analysis->bins[bin] * conj(analysis->bins[bin])));
        }
        powers[band] = analysis->columns == 1 ? powers[band] + power : fmax(powers[band], power);
    }
    analysis->frames++;
}

static void add_sample(Analysis *analysis, PlotKind plot, double value) {
    analysis->not_finite += !isfinite(value);
    if (plot == PLOT_LEVEL) {
        size_t column = (size_t)((double)analysis->seen++ * (double)analysis->columns /
                                 (double)analysis->length);
        double *peak = &analysis->values[MIN(column, analysis->columns - 1)];
        *peak = isnan(value) || isnan(*peak) ? NAN : fmax(*peak, value * value);
        return;
    }
    analysis->recent[(size_t)analysis->seen++ % analysis->frame] = isfinite(value) ? value : 0;
    if ((size_t)analysis->seen % analysis->hop == 0 &&
        (size_t)analysis->seen >= analysis->frame / (plot == PLOT_SPECTRUM ? 1 : 2)) {
        add_frame(analysis);
    }
}

static void write_analyses(void *state, const Window *window) {
    Analyses *analyses = state;
    for (size_t i = 0; i < analyses->sheet->signals->len; i++) {
        for (size_t k = 0; k < window->stretches[i].count; k++) {
            add_sample(&analyses->signals[i], analyses->sheet->plot,
                       window->stretches[i].values[k]);
        }
    }
}

// A signal that has nothing to show but samples that are not finite is not silent.
static void mark_not_finite(Analysis *analysis, size_t count) {
    bool has_level = false;
    for (size_t i = 0; i < count; i++) {
        has_level |= analysis->values[i] > 0 && isfinite(analysis->values[i]);
    }
    for (size_t i = 0; analysis->not_finite && !has_level && i < count; i++) {
        analysis->values[i] = NAN;
    }
}

static Panel finish_signal(const Sheet *sheet, Analysis *analysis, Curve *curve) {
    Axis time = {"seconds", analysis->start,
                 analysis->start + (double)analysis->length / analysis->hertz, false};
    for (size_t i = 0; sheet->plot == PLOT_SPECTROGRAM && i < analysis->frame / 2; i++) {
        add_sample(analysis, sheet->plot, 0);
    }
    size_t count = sheet->plot == PLOT_LEVEL ? analysis->columns : analysis->columns * BANDS;
    mark_not_finite(analysis, count);
    double *x = ARENA_NEW(sheet->arena, double, count);
    for (size_t i = 0; i < count; i++) {
        analysis->values[i] =
            10 * log10(analysis->values[i] /
                       (double)(sheet->plot == PLOT_SPECTRUM ? MAX(analysis->frames, 1) : 1));
        x[i] = sheet->plot == PLOT_LEVEL
                   ? time.low + (time.high - time.low) * ((double)i + 0.5) / (double)count
                   : band_hertz(analysis, (double)(i % BANDS) + 0.5);
    }
    *curve = (Curve){curve->name, x, analysis->values, count};
    return sheet->plot == PLOT_SPECTROGRAM
               ? (Panel){curve->name,
                         time,
                         band_axis(analysis),
                         .levels = analysis->values,
                         .columns = analysis->columns,
                         .rows = BANDS}
               : (Panel){.x = sheet->plot == PLOT_LEVEL ? time : band_axis(analysis)};
}

static void close_analyses(void *state) {
    static const char *const TITLES[] = {"", "peak level", "spectrum", "spectrogram"};
    Analyses *analyses = state;
    const Sheet *sheet = analyses->sheet;
    size_t count = sheet->signals->len;
    Curve curves[MOST_SIGNALS] = {{0}};
    Panel panels[MOST_SIGNALS] = {{0}};
    int64_t left_out = 0;
    for (size_t i = 0; i < count; i++) {
        left_out += analyses->signals[i].not_finite;
        curves[i].name = sheet_name(sheet, i);
        panels[i] = finish_signal(sheet, &analyses->signals[i], &curves[i]);
        if (sheet->plot == PLOT_SPECTRUM) {
            panels[0].x.low = fmin(panels[0].x.low, panels[i].x.low);
            panels[0].x.high = fmax(panels[0].x.high, panels[i].x.high);
        }
    }
    if (sheet->plot != PLOT_SPECTROGRAM) {
        panels[0] = (Panel){.x = panels[0].x,
                            .y = decibel_axis(curves, count, DEPTH_DB),
                            .curves = curves,
                            .curve_count = count};
    }
    g_autofree char *name = g_path_get_basename(sheet->program->source->path);
    g_autoptr(GString) svg = g_string_new(NULL);
    const char *warning =
        left_out
            ? arena_printf(sheet->arena, ", without %" G_GINT64_FORMAT " NaN or infinite sample%s",
                           left_out, left_out == 1 ? "" : "s")
            : "";
    chart_render(arena_printf(sheet->arena, "%s: %s%s", name, TITLES[sheet->plot], warning), panels,
                 sheet->plot == PLOT_SPECTROGRAM ? count : MIN(count, 1), svg);
    sheet_write_picture(sheet, svg);
}

const Writer ANALYSIS_WRITER = {open_analyses, write_analyses, close_analyses};
