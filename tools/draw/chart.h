// Curves, or a picture of levels, on numbered axes, as SVG.
#pragma once

#include "semantics/base/arena.h"

#include <stdbool.h>

typedef struct {
    const char *label;
    double low, high;
    bool is_logarithmic;
} Axis;

// A NaN leaves a gap, and what is beyond the axes is cut off.
typedef struct {
    const char *name; // any text
    const double *x, *y;
    size_t count;
} Curve;

typedef struct {
    const char *name; // or NULL
    Axis x, y;
    const Curve *curves;
    size_t curve_count;
    // In place of curves: levels in dB, column after column, each from the bottom.
    const double *levels;
    size_t columns, rows;
} Panel;

// An axis in dB that shows the top `depth` of the curves, or less if they span less.
Axis decibel_axis(const Curve *curves, size_t count, double depth);
// Appends the whole document, with the panels one under another.
void chart_render(const char *title, const Panel *panels, size_t count, GString *out);
