// How the channels of an export carry the inputs and outputs of a graph. The export runs at the
// common rate, the least one that has a tick for every sample of every signal.
#pragma once

#include "interp/engine.h"
#include "tools/export/schedule.h"

// Off a clock, sample k is in the channels [channel, channel + width) at tick
// latency + k * period. An output holds it until the next; an input is ignored in between.
//
// On a clock, each tick has `lanes` slots of `width` channels each, and a flag for each slot among
// the output channels. The samples are the slots whose flag is 1, in order.
typedef struct {
    NodeId node;
    size_t channel, width;
    int64_t period, latency;
    bool is_clocked;
    size_t lanes; // 1 off a clock
    size_t flag;  // the output channel of the first flag
} Port;

typedef struct {
    const Graph *graph;
    const Schedule *schedule;
    mpq_srcptr rate;
    int64_t scale; // ticks in one tick of graph_tick_rate: multiply those of --set and --press
    Port *inputs, *outputs;
    size_t input_channels, output_channels;
    // For each control of the graph: its path, less the characters that a Faust label cannot hold.
    const char **control_paths;
} Layout;

// All but `control_paths`.
Layout layout_of(Arena *arena, const Graph *graph, const Schedule *schedule);
// Whether each signal is simply one channel, with a sample at every tick.
bool layout_is_direct(const Layout *layout);
// Appends the layout as lines of comment.
void layout_describe(const Layout *layout, GString *out);

// In these three, `ticks` is the length of the graph's run, in ticks of graph_tick_rate.

// How many ticks the export must run.
int64_t layout_ticks(const Layout *layout, int64_t ticks);
// The input channels, of layout_ticks numbers each. It consumes `stimulus`, which is one for the
// graph. Returns NULL after reporting an error.
double **layout_feed(Arena *arena, const Layout *layout, const Stimulus *stimulus, int64_t ticks);
// The samples of one output, as record_run would give them but without taints, from the export's
// output channels.
Block layout_read(Arena *arena, const Layout *layout, size_t output, const double *const *channels,
                  int64_t ticks);
