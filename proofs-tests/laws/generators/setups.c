#include "proofs-tests/laws/generators/setups.h"

#include <float.h>
#include <string.h>

enum { MOST_TICKS = 32, LONGEST_CYCLE = 11, MOST_CHANGES = 6 };
enum { PIECE_TICK = 100, PIECE_SAMPLE, PIECE_CHANGE };

static double choose_letter(Choices *choices, char letter) {
    switch (letter) {
    case 'h': return choose_chance(choices, 65);
    case 'H': return CHOOSE_FROM(choices, ((const double[]){0, 1, 2, 3, -1}));
    case 'x': return choose_signed(choices, LARGEST_DATUM);
    default: return letter - '0';
    }
}

// Tick by tick rather than input by input, so that the shrinker can drop a tick from all at once.
Setup choose_signals(Trial *trial, const char *letters) {
    size_t width = strlen(letters), ticks = 0;
    double *values = ARENA_NEW(trial->arena, double, (width * MOST_TICKS));
    for (bool more = true; more && ticks < MOST_TICKS; ticks++) {
        size_t piece = piece_begin(trial->choices, PIECE_TICK);
        for (size_t i = 0; i < width; i++) {
            values[i * MOST_TICKS + ticks] = choose_letter(trial->choices, letters[i]);
        }
        more = choose_chance(trial->choices, 94);
        piece_end(trial->choices, piece);
    }
    Samples *inputs = ARENA_NEW(trial->arena, Samples, width);
    for (size_t i = 0; i < width; i++) {
        inputs[i] = (Samples){values + i * MOST_TICKS, ticks, false};
    }
    return (Setup){.inputs = inputs, .ticks = (int64_t)ticks};
}

// Clamping makes the bounds, where intervals go wrong, likely.
static double choose_within(Choices *choices, Kind kind, double low, double high) {
    static const double SCALES[] = {1, 0.1, 1, 0.25, 1, 0.1, 1e9, 1e30, 1e-30};
    double value = choose_signed(choices, 9);
    value *= CHOOSE_FROM(choices, SCALES);
    if (kind == KIND_INT) {
        value = saturate(value);
    }
    return CLAMP(value, low, high);
}

static Samples choose_cycle(Trial *trial, const Input *input) {
    double *values = ARENA_NEW(trial->arena, double, LONGEST_CYCLE);
    size_t count = 0;
    for (bool more = true; more && count < LONGEST_CYCLE; count++) {
        size_t piece = piece_begin(trial->choices, PIECE_SAMPLE);
        values[count] =
            choose_within(trial->choices, input->kind, input->has_range ? input->low : -FLT_MAX,
                          input->has_range ? input->high : FLT_MAX);
        more = choose_chance(trial->choices, 88);
        piece_end(trial->choices, piece);
    }
    return (Samples){values, count, true};
}

Setup choose_inputs(Trial *trial, const Graph *graph, int most_ticks) {
    int ticks = choose_between(trial->choices, 1, most_ticks);
    Samples *inputs = ARENA_NEW(trial->arena, Samples, graph->inputs->len);
    for (size_t i = 0; i < graph->inputs->len; i++) {
        inputs[i] = choose_cycle(trial, graph_input(graph, i));
    }
    return (Setup){.inputs = inputs, .ticks = ticks};
}

static ControlChange choose_change(Choices *choices, const Graph *graph, int64_t tick) {
    size_t index = choose(choices, graph->controls->len);
    const Control *control = graph_control(graph, index);
    Kind kind = control->widget == WIDGET_SLIDER ? KIND_FLOAT : KIND_INT;
    return (ControlChange){tick, index, choose_within(choices, kind, control->min, control->max)};
}

Setup choose_inputs_and_controls(Trial *trial, const Graph *graph, int most_ticks) {
    Setup setup = choose_inputs(trial, graph, most_ticks);
    ControlChange *changes = ARENA_NEW(trial->arena, ControlChange, MOST_CHANGES);
    int64_t tick = 0;
    for (bool more = graph->controls->len > 0; more && setup.change_count < MOST_CHANGES;) {
        size_t piece = piece_begin(trial->choices, PIECE_CHANGE);
        more = choose_chance(trial->choices, 80);
        if (more) {
            tick += choose_between(trial->choices, 0, (int)setup.ticks / 3 + 1);
            changes[setup.change_count++] = choose_change(trial->choices, graph, tick);
        }
        piece_end(trial->choices, piece);
    }
    setup.changes = changes;
    return setup;
}

const Trace *run_on_random_inputs(Trial *trial, const Subject *subject, int most_ticks) {
    return subject_accepted(trial, subject)
               ? subject_run(trial, subject, choose_inputs(trial, subject->graph, most_ticks))
               : NULL;
}

Setup swap_first_inputs(Trial *trial, Setup setup, size_t input_count) {
    Samples *inputs = arena_copy(trial->arena, setup.inputs, input_count * sizeof(Samples));
    inputs[0] = setup.inputs[1];
    inputs[1] = setup.inputs[0];
    setup.inputs = inputs;
    return setup;
}
