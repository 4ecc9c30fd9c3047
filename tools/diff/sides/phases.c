#include "tools/diff/sides/phases.h"

enum { MOST_RATE = 4096 };

static size_t signal_count(const Graph *graph, bool of_outputs) {
    return (of_outputs ? graph->outputs : graph->inputs)->len;
}

static const Node *signal_at(const Graph *graph, bool of_outputs, size_t index) {
    return graph_node(graph, of_outputs ? graph_output(graph, index)->node
                                        : graph_input(graph, index)->node);
}

static size_t rate_at(const Graph *graph, bool of_outputs, size_t index) {
    return (size_t)mpq_get_d(signal_at(graph, of_outputs, index)->rate);
}

bool fits_phases(const Graph *graph) {
    bool fits = true;
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < signal_count(graph, side); i++) {
            const Node *node = signal_at(graph, side, i);
            fits &= !node->shape && node->clock == BASE_CLOCK &&
                    mpz_cmp_ui(mpq_denref(node->rate), 1) == 0 &&
                    mpq_get_d(node->rate) <= MOST_RATE;
        }
    }
    return fits;
}

size_t phase_count(const Graph *graph, bool of_outputs) {
    size_t count = 0;
    for (size_t i = 0; i < signal_count(graph, of_outputs); i++) {
        count += rate_at(graph, of_outputs, i);
    }
    return count;
}

int64_t ticks_in_frame(const Graph *graph) {
    return (int64_t)mpq_get_d(graph_tick_rate(graph));
}

double **phases_of_inputs(Arena *arena, const Graph *graph, const Stimulus *stimulus,
                          int64_t frames) {
    double **channels = ARENA_NEW(arena, double *, phase_count(graph, false));
    for (size_t i = 0, first = 0; i < graph->inputs->len; first += rate_at(graph, false, i++)) {
        size_t rate = rate_at(graph, false, i);
        double *samples = ARENA_NEW(arena, double, rate *frames);
        if (!stimulus_read(stimulus, graph, i, 0, rate * (size_t)frames, samples)) {
            return NULL;
        }
        for (size_t phase = 0; phase < rate; phase++) {
            channels[first + phase] = rate == 1 ? samples : ARENA_NEW(arena, double, frames);
            for (int64_t k = 0; rate > 1 && k < frames; k++) {
                channels[first + phase][k] = samples[k * rate + phase];
            }
        }
    }
    return channels;
}

Block output_of_phases(Arena *arena, const Graph *graph, size_t output, double *const *channels,
                       int64_t ticks) {
    for (size_t i = 0; i < output; i++) {
        channels += rate_at(graph, true, i);
    }
    size_t rate = rate_at(graph, true, output);
    size_t count =
        (size_t)((ticks * (int64_t)rate + ticks_in_frame(graph) - 1) / ticks_in_frame(graph));
    double *samples = ARENA_NEW(arena, double, count);
    for (size_t k = 0; k < count; k++) {
        samples[k] = channels[k % rate][k / rate];
    }
    return (Block){count, samples, NULL};
}
