// Which choices, comparisons and delay lengths of a program have reached an output.
//
// A run is cut into windows. In each, a node is heard if an output depends on it through the
// branches that were chosen and the factors that were not 0 there.
#pragma once

#include "interp/compare/verdict.h"

typedef struct Coverage Coverage;

// What the intervals rule out, at these sample rates and for inputs in [low, high], is not sought.
Coverage *coverage_new(Arena *arena, const Graph *graph, const int *sample_rates, size_t rate_count,
                       double low, double high);

// Runs a playback of the program, which will be stimulus number `index` if it is kept. Returns how
// many of its ticks it takes to hear all that is new in it: 0 if nothing is, -1 if the run fails.
int64_t coverage_measure(Coverage *coverage, const Playback *playback, size_t index);

// A node with a case that has not been heard.
typedef struct {
    NodeId node;
    size_t heard_in; // a stimulus in which the node was heard at all, or SIZE_MAX
    unsigned cases;  // a bit for each that is missing
    double length;   // of a delay: the most that it may have
} Goal;

// An array of Goal.
GArray *coverage_goals(Arena *arena, const Coverage *coverage);
// How well operands that keep these values serve a goal: 0 if not at all, and for a delay its
// length. An operand that is a signal is NaN.
double goal_merit(const Node *node, Goal goal, double first, double last);
// The ticks of the longest way through the delays, going round no loop.
double coverage_latency(const Coverage *coverage);
// Appends a Remark for each case that the first `count` stimuli have left unheard.
void coverage_list_unheard(Arena *arena, const Coverage *coverage, size_t count, GArray *remarks);
