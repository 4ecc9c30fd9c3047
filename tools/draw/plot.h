// Signals on one rational time axis, as SVG. A plot is fed one sample at a time, and its memory
// does not grow with the run: a short series is drawn as stems, a long one as its envelope.
#pragma once

#include "semantics/signal/rational.h"

typedef struct Plot Plot;

typedef struct {
    const char *name;   // any text
    const char *detail; // a line under the name, or NULL
    mpq_srcptr rate;    // of the ticks at which it may have a sample, in the time of the axis
    size_t width;       // numbers in one sample
    bool is_clocked;    // has samples at some ticks only, so its gaps are left open
    bool is_overlay;    // drawn over the series added before it, in the same panel
} PlotSeries;

// A plot of the times [from, until). It copies all that it is given. `title` may be NULL.
Plot *plot_new(const char *title, mpq_srcptr from, mpq_srcptr until);
void plot_free(Plot *plot);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plot, plot_free)

// Returns the index of the series: 0, 1, 2... Those past the 64th are only counted.
size_t plot_add_series(Plot *plot, PlotSeries series);
// `values` holds the series' `width` numbers. A sample outside the span is left out.
void plot_add_sample(Plot *plot, size_t series, mpq_srcptr time, const double *values);
// Labels the axis in seconds, each of which is this long.
void plot_count_seconds(Plot *plot, mpq_srcptr second);
// Draws a labelled line through all panels at `time`, in place of any earlier one.
void plot_mark(Plot *plot, mpq_srcptr time, const char *label);

// Appends the whole SVG document.
void plot_render(const Plot *plot, GString *out);
