#include "tools/diff/trial.h"

#include "interp/recording.h"

struct Tape {
    InputFeed source;
    Precision precision; // runs at a higher one must still get the same samples
    GArray *samples;
};

typedef struct {
    Tape *tape;
    size_t position;
} Playhead;

static bool tape_extend(Tape *tape, size_t length) {
    size_t known = tape->samples->len;
    if (length <= known) {
        return true;
    }
    g_array_set_size(tape->samples, (guint)length);
    double *fresh = &g_array_index(tape->samples, double, known);
    if (!tape->source.read(tape->source.state, length - known, fresh)) {
        g_array_set_size(tape->samples, (guint)known);
        return false;
    }
    for (size_t i = 0; i < length - known; i++) {
        fresh[i] = round_to(tape->precision, fresh[i]);
    }
    return true;
}

static bool play_tape(void *state, size_t count, double *samples) {
    Playhead *head = state;
    if (!tape_extend(head->tape, head->position + count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        samples[i] = g_array_index(head->tape->samples, double, head->position++);
    }
    return true;
}

Trial *trial_for(Arena *arena, const Trial *original, const Program *program) {
    Trial trial = {.arena = arena,
                   .program = program,
                   .spec = original->spec,
                   .ticks = original->ticks,
                   .tapes = original->tapes,
                   .changes = arena_array(arena, sizeof(ControlChange))};
    return arena_copy(arena, &trial, sizeof trial);
}

Trial *trial_new(Arena *arena, const Program *program, const StimulusSpec *spec, int64_t ticks) {
    const Stimulus *stimulus = stimulus_open(arena, program->graph, spec);
    if (!stimulus) {
        return NULL;
    }
    size_t input_count = program->graph->inputs->len;
    Precision precision = program->context->settings.precision;
    Tape *tapes = ARENA_NEW(arena, Tape, input_count);
    for (size_t i = 0; i < input_count; i++) {
        Kind kind = graph_input(program->graph, i)->kind;
        tapes[i] = (Tape){stimulus->feeds[i], kind == KIND_INT ? PRECISION_DOUBLE : precision,
                          arena_array(arena, sizeof(double))};
    }
    Trial *trial =
        trial_for(arena, &(Trial){.spec = spec, .ticks = ticks, .tapes = tapes}, program);
    g_array_append_vals(trial->changes, stimulus->changes, (guint)stimulus->change_count);
    return trial;
}

static void append_float_change(Trial *trial, ControlChange change) {
    const Control *control = graph_control(trial->program->graph, change.control);
    float value = (float)change.value;
    if (value > control->max && change.value <= control->max) {
        value = nextafterf(value, -INFINITY);
    } else if (value < control->min && change.value >= control->min) {
        value = nextafterf(value, INFINITY);
    }
    change.value = value;
    g_array_append_val(trial->changes, change);
}

Trial *trial_with_float_controls(const Trial *original) {
    const Graph *graph = original->program->graph;
    Trial *trial = trial_for(original->arena, original, original->program);
    for (size_t i = 0; i < graph->controls->len; i++) {
        append_float_change(trial, (ControlChange){0, i, graph_control(graph, i)->init});
    }
    for (size_t i = 0; i < original->changes->len; i++) {
        append_float_change(trial, g_array_index(original->changes, ControlChange, i));
    }
    return trial;
}

Stimulus *trial_stimulus(Arena *arena, const Trial *trial) {
    size_t input_count = trial->program->graph->inputs->len;
    Stimulus stimulus = {ARENA_NEW(arena, InputFeed, input_count),
                         (const ControlChange *)trial->changes->data, trial->changes->len};
    for (size_t i = 0; i < input_count; i++) {
        Playhead head = {&trial->tapes[i], 0};
        stimulus.feeds[i] = (InputFeed){play_tape, arena_copy(arena, &head, sizeof head)};
    }
    return arena_copy(arena, &stimulus, sizeof stimulus);
}

bool trial_record(Trial *trial, EngineChoice engine) {
    if (!trial->outputs) {
        const Graph *graph = trial->program->graph;
        Run run = {.graph = graph,
                   .stimulus = trial_stimulus(trial->arena, trial),
                   .taps = output_taps(trial->arena, graph),
                   .tap_count = graph->outputs->len};
        trial->outputs = program_record(trial->arena, trial->program, engine, &run, trial->ticks);
    }
    return trial->outputs != NULL;
}

void trial_cover_inputs(const Trial *trial, double *low, double *high) {
    for (size_t input = 0; input < trial->program->graph->inputs->len; input++) {
        const GArray *samples = trial->tapes[input].samples;
        for (size_t i = 0; i < samples->len; i++) {
            *low = fmin(*low, g_array_index(samples, double, i));
            *high = fmax(*high, g_array_index(samples, double, i));
        }
    }
}

size_t output_width(const Graph *graph, size_t output) {
    return (size_t)shape_width(graph_node(graph, graph_output(graph, output)->node)->shape);
}

size_t trial_numbers(const Trial *trial, size_t output) {
    return trial->outputs[output].count * output_width(trial->program->graph, output);
}

int64_t trial_ticks_through(const Trial *trial, size_t output, size_t index) {
    const Graph *graph = trial->program->graph;
    const Node *node = graph_node(graph, graph_output(graph, output)->node);
    if (node->clock != BASE_CLOCK) {
        return trial->ticks;
    }
    mpq_t time;
    mpq_init(time);
    time_of_tick(time, (int64_t)(index / output_width(graph, output)), node->rate);
    int64_t tick = tick_floor(time, graph_tick_rate(graph));
    mpq_clear(time);
    return MIN(tick + 1, trial->ticks);
}
