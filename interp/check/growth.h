// How fast one loop grows at a setting of the controls, with its coefficients as a run computes
// them. These are estimates.
#pragma once

#include "typing/invariants/box_search.h"
#include "typing/stability.h"

typedef struct {
    const Graph *graph;
    const LinearLoop *loop;
    GArray *cone;     // of NodeId, in order: what its settled coefficients are computed from
    GArray *controls; // of Coordinate: those in the cone
    double *values;
    Interval *intervals;
    int64_t work;
} Growth;

// Slower growth than this in a tick takes too long to show.
#define LEAST_GROWTH 2e-6

// One Growth serves all the loops of a graph in turn.
Growth growth_new(Arena *arena, const Graph *graph, const Steady *steady);
void growth_look_at(Arena *arena, Growth *growth, const LinearLoop *loop);
// Moves `setting` to where the loop grows the fastest, as far as `work` lets it look. It also tries
// `suspect`, unless that is NULL. Returns that growth: the logarithm of the factor for one tick.
double growth_maximize(Growth *growth, const double *suspect, int64_t work, double *setting);

// "stable for /cutoff up to about 5000 when /res is 0.9". NULL if the loop does not grow at
// this setting, or if no single control has such an edge.
const char *growth_edge_text(Arena *arena, Growth *growth, const double *setting);
