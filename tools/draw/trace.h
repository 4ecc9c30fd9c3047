// What a plot remembers of one series.
#pragma once

#include "tools/draw/plot.h"

enum { TRACE_COLUMNS = 760, TRACE_STEMS = 160 };

typedef enum { SEEN_NAN = 1, SEEN_INFINITY = 2, SEEN_MINUS_INFINITY = 4 } NonFinite;

// The samples that fall on one column of pixels.
typedef struct {
    double position;  // of the first, from 0 to 1 along the axis
    double low, high; // of the finite numbers; low > high when there is none
    unsigned seen;    // NonFinite flags
    bool is_used;
} Column;

typedef struct {
    PlotSeries series;
    double period; // one tick, as a share of the axis
    uint64_t sample_count;
    double low, high; // as in a column
    Column columns[TRACE_COLUMNS];
    // The samples themselves, while they hold no more than TRACE_STEMS numbers.
    double positions[TRACE_STEMS];
    double values[TRACE_STEMS];
} Trace;

Trace *trace_new(Arena *arena, PlotSeries series, double period);
// `position` is in [0, 1].
void trace_add(Trace *trace, double position, const double *values);

static inline bool trace_has_stems(const Trace *trace) {
    return trace->sample_count * trace->series.width <= TRACE_STEMS;
}

// Where a trace is drawn, in pixels, and the values at its bottom and top.
typedef struct {
    double left, top, height;
    double low, high;
} Frame;

double frame_y(const Frame *frame, double value);

// Appends the stems or the envelope, and a mark for each non-finite number.
void trace_render(const Trace *trace, const Frame *frame, const char *colour, GString *out);
