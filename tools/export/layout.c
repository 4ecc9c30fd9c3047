#include "tools/export/layout.h"

#include "interp/direct/direct.h"
#include "interp/recording.h"

#include <inttypes.h>

static Port next_port(const Layout *layout, NodeId id, size_t *channels) {
    Beat beat = layout->schedule->beats[id];
    Port port = {.node = id,
                 .channel = *channels,
                 .width = (size_t)shape_width(graph_node(layout->graph, id)->shape),
                 .period = beat.period,
                 .latency = beat.latency,
                 .is_clocked = beat.timeline->outer != NULL,
                 .lanes = (size_t)beat.timeline->lanes};
    *channels += port.width * port.lanes;
    return port;
}

static void place_flags(Layout *layout, Port *ports, size_t count) {
    for (size_t i = 0; i < count; i++) {
        ports[i].flag = layout->output_channels;
        layout->output_channels += ports[i].is_clocked ? ports[i].lanes : 0;
    }
}

Layout layout_of(Arena *arena, const Graph *graph, const Schedule *schedule) {
    Layout layout = {.graph = graph,
                     .schedule = schedule,
                     .rate = ((const Timeline *)schedule->timelines->pdata[0])->rate,
                     .inputs = ARENA_NEW(arena, Port, graph->inputs->len),
                     .outputs = ARENA_NEW(arena, Port, graph->outputs->len)};
    mpq_ptr tick = rational_new(arena);
    time_of_tick(tick, 1, graph_tick_rate(graph));
    layout.scale = tick_floor(tick, layout.rate);
    for (size_t i = 0; i < graph->inputs->len; i++) {
        layout.inputs[i] = next_port(&layout, graph_input(graph, i)->node, &layout.input_channels);
    }
    for (size_t i = 0; i < graph->outputs->len; i++) {
        layout.outputs[i] =
            next_port(&layout, graph_output(graph, i)->node, &layout.output_channels);
    }
    place_flags(&layout, layout.outputs, graph->outputs->len);
    place_flags(&layout, layout.inputs, graph->inputs->len);
    return layout;
}

static bool are_direct(const Port *ports, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (ports[i].width > 1 || ports[i].period > 1 || ports[i].latency || ports[i].is_clocked) {
            return false;
        }
    }
    return true;
}

bool layout_is_direct(const Layout *layout) {
    return are_direct(layout->inputs, layout->graph->inputs->len) &&
           are_direct(layout->outputs, layout->graph->outputs->len);
}

static void append_channels(size_t first, size_t count, GString *out) {
    if (count == 1) {
        g_string_append_printf(out, "channel %zu", first);
    } else {
        g_string_append_printf(out, "channels %zu to %zu", first, first + count - 1);
    }
}

static void describe_port(const char *side, size_t index, const Port *port, GString *out) {
    g_string_append_printf(out, "//   %s %zu: ", side, index);
    append_channels(port->channel, port->width * port->lanes, out);
    if (port->is_clocked) {
        g_string_append_printf(out,
                               ", in %zu slot%s; a slot has a sample when its flag, in output ",
                               port->lanes, port->lanes > 1 ? "s" : "");
        append_channels(port->flag, port->lanes, out);
        g_string_append(out, ", is 1");
    } else if (port->period > 1) {
        g_string_append_printf(out, ", sample k at tick %" PRId64 " k", port->period);
    } else {
        g_string_append(out, ", sample k at tick k");
    }
    if (port->latency && !port->is_clocked) {
        g_string_append_printf(out, " + %" PRId64, port->latency);
    }
    g_string_append_c(out, '\n');
}

void layout_describe(const Layout *layout, GString *out) {
    g_string_append(out, "// Runs at rate ");
    rational_append(out, layout->rate);
    g_string_append(out, " of its source. An output holds each sample until the next.\n");
    for (size_t i = 0; i < layout->graph->inputs->len; i++) {
        describe_port("input", i, &layout->inputs[i], out);
    }
    for (size_t i = 0; i < layout->graph->outputs->len; i++) {
        describe_port("output", i, &layout->outputs[i], out);
    }
}

int64_t layout_ticks(const Layout *layout, int64_t ticks) {
    int64_t latency = 0;
    for (size_t i = 0; i < layout->graph->outputs->len; i++) {
        latency = MAX(latency, layout->outputs[i].latency);
    }
    return ticks * layout->scale + latency;
}

// The steps of a timeline that are really taken, each as tick * lanes + lane. `outer` has those of
// the outer timeline, or is NULL off any clock, where every step is taken.
static GArray *steps_taken(Arena *arena, const Schedule *schedule, const Timeline *timeline,
                           const GArray *outer, const Block *clock) {
    GArray *steps = arena_array(arena, sizeof(int64_t));
    int64_t period = schedule->beats[timeline->clock].period;
    for (int64_t k = 0; k < (int64_t)clock->count && (!outer || k * period < outer->len); k++) {
        int64_t first = outer ? g_array_index(outer, int64_t, k * period) : k * period;
        first *= timeline->runs * timeline->steps;
        int64_t end = first + MIN((int64_t)clock->values[k], timeline->runs) * timeline->steps;
        for (int64_t step = first; step < end; step++) {
            g_array_append_val(steps, step);
        }
    }
    return steps;
}

// `steps` is as for steps_taken.
static void place_samples(const Port *port, const Block *samples, const GArray *steps,
                          double **channels, int64_t length) {
    int64_t lanes = (int64_t)port->lanes;
    for (int64_t k = 0; k < (int64_t)samples->count && (!steps || k * port->period < steps->len);
         k++) {
        int64_t step = steps ? g_array_index(steps, int64_t, k * port->period) : k * port->period;
        int64_t tick = step / lanes + port->latency;
        if (tick < length) {
            channels[port->channel + step % lanes][tick] = samples->values[k];
        }
    }
}

// The inputs, then the clocks that say when some are read. `clock_taps` gets the place of each
// such clock among the taps, by timeline; it stays 0 for the others.
static GArray *feeding_taps(Arena *arena, const Layout *layout, size_t *clock_taps) {
    GArray *taps = arena_array(arena, sizeof(NodeId));
    size_t input_count = layout->graph->inputs->len;
    for (size_t i = 0; i < input_count; i++) {
        g_array_append_val(taps, layout->inputs[i].node);
    }
    for (size_t i = 0; i < input_count; i++) {
        const Timeline *timeline = layout->schedule->beats[layout->inputs[i].node].timeline;
        for (; timeline->outer && !clock_taps[timeline->index]; timeline = timeline->outer) {
            clock_taps[timeline->index] = taps->len;
            g_array_append_val(taps, timeline->clock);
        }
    }
    return taps;
}

double **layout_feed(Arena *arena, const Layout *layout, const Stimulus *stimulus, int64_t ticks) {
    g_autoptr(Arena) scratch = arena_new();
    const Schedule *schedule = layout->schedule;
    int64_t length = layout_ticks(layout, ticks);
    size_t *clock_taps = ARENA_NEW(scratch, size_t, schedule->timelines->len);
    GArray *taps = feeding_taps(scratch, layout, clock_taps);
    Run run = run_of_nodes(layout->graph, stimulus, taps);
    const Block *blocks =
        record_run(scratch, direct_open, &run, (length + layout->scale - 1) / layout->scale);
    if (!blocks) {
        return NULL;
    }
    GArray **steps = ARENA_NEW(scratch, GArray *, schedule->timelines->len);
    for (size_t i = 0; i < schedule->timelines->len; i++) {
        const Timeline *timeline = schedule->timelines->pdata[i];
        if (clock_taps[i]) {
            steps[i] = steps_taken(scratch, schedule, timeline, steps[timeline->outer->index],
                                   &blocks[clock_taps[i]]);
        }
    }
    double **channels = ARENA_NEW(arena, double *, layout->input_channels);
    for (size_t i = 0; i < layout->input_channels; i++) {
        channels[i] = ARENA_NEW(arena, double, length);
    }
    for (size_t i = 0; i < layout->graph->inputs->len; i++) {
        const Port *port = &layout->inputs[i];
        place_samples(port, &blocks[i], steps[schedule->beats[port->node].timeline->index],
                      channels, length);
    }
    return channels;
}

Block layout_read(Arena *arena, const Layout *layout, size_t output, const double *const *channels,
                  int64_t ticks) {
    const Port *port = &layout->outputs[output];
    GArray *values = arena_array(arena, sizeof(double));
    size_t count = 0;
    int64_t end = port->latency + ticks * layout->scale;
    for (int64_t tick = port->latency; tick < end; tick += port->is_clocked ? 1 : port->period) {
        for (size_t lane = 0; lane < port->lanes; lane++) {
            bool has_sample = !port->is_clocked || channels[port->flag + lane][tick] != 0;
            count += has_sample;
            for (size_t i = 0; has_sample && i < port->width; i++) {
                g_array_append_val(values, channels[port->channel + lane * port->width + i][tick]);
            }
        }
    }
    return (Block){count, (const double *)values->data, NULL};
}
