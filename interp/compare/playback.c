#include "interp/compare/playback.h"

#include "interp/compare/pairing.h"

#include <string.h>

struct InputTape {
    InputFeed source;
    Precision precision; // runs at a higher one must still get the same samples
    GArray *samples;
};

typedef struct {
    InputTape *tape;
    size_t position;
} Playhead;

static bool tape_extend(InputTape *tape, size_t length) {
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
    if (count) {
        memcpy(samples, &g_array_index(head->tape->samples, double, head->position),
               count * sizeof *samples);
    }
    head->position += count;
    return true;
}

static Playback *playback_for(Arena *arena, const Playback *original, const Program *program) {
    return ARENA_COPY(arena, (Playback){.arena = arena,
                                        .program = program,
                                        .spec = original->spec,
                                        .ticks = original->ticks,
                                        .sample_rate = original->sample_rate,
                                        .tapes = original->tapes,
                                        .changes = arena_array(arena, sizeof(ControlChange))});
}

void pair_changes(const Playback *playback, const size_t *partners, int64_t scale,
                  GArray *changes) {
    for (size_t i = 0; i < playback->changes->len; i++) {
        ControlChange change = g_array_index(playback->changes, ControlChange, i);
        if (partners[change.control] != NO_PARTNER && change.tick < playback->ticks) {
            change.control = partners[change.control];
            change.tick *= scale;
            g_array_append_val(changes, change);
        }
    }
}

Playback *playback_for_other(Arena *arena, const Playback *original, const Program *program,
                             const size_t *partners) {
    Playback *playback = playback_for(arena, original, program);
    pair_changes(original, partners, 1, playback->changes);
    return playback;
}

Playback *playback_new(Arena *arena, const Program *program, const StimulusSpec *spec,
                       int64_t ticks, int sample_rate) {
    program->context->settings.sample_rate = sample_rate;
    const Stimulus *stimulus = stimulus_open(arena, program->graph, spec);
    if (!stimulus) {
        return NULL;
    }
    size_t input_count = program->graph->inputs->len;
    Precision precision = program->context->settings.precision;
    InputTape *tapes = ARENA_NEW(arena, InputTape, input_count);
    for (size_t i = 0; i < input_count; i++) {
        Kind kind = graph_input(program->graph, i)->kind;
        tapes[i] = (InputTape){stimulus->feeds[i], kind == KIND_INT ? PRECISION_DOUBLE : precision,
                               arena_array(arena, sizeof(double))};
    }
    Playback *playback = playback_for(
        arena,
        &(Playback){.spec = spec, .ticks = ticks, .sample_rate = sample_rate, .tapes = tapes},
        program);
    g_array_append_vals(playback->changes, stimulus->changes, (guint)stimulus->change_count);
    return playback;
}

static void append_float_change(Playback *playback, ControlChange change) {
    const Control *control = graph_control(playback->program->graph, change.control);
    float value = (float)change.value;
    if (value > control->max && change.value <= control->max) {
        value = nextafterf(value, -INFINITY);
    } else if (value < control->min && change.value >= control->min) {
        value = nextafterf(value, INFINITY);
    }
    change.value = value;
    g_array_append_val(playback->changes, change);
}

Playback *playback_with_float_controls(const Playback *original) {
    const Graph *graph = original->program->graph;
    Playback *playback = playback_for(original->arena, original, original->program);
    for (size_t i = 0; i < graph->controls->len; i++) {
        append_float_change(playback, (ControlChange){0, i, graph_control(graph, i)->init});
    }
    for (size_t i = 0; i < original->changes->len; i++) {
        append_float_change(playback, g_array_index(original->changes, ControlChange, i));
    }
    return playback;
}

static int64_t next_multiple(int64_t tick, int64_t ticks) {
    return (tick + ticks - 1) / ticks * ticks;
}

// A change after the end of the run stays there.
Playback *playback_with_changes_every(const Playback *original, int64_t ticks) {
    Playback *playback = playback_for(original->arena, original, original->program);
    for (size_t i = 0; i < original->changes->len; i++) {
        ControlChange change = g_array_index(original->changes, ControlChange, i);
        change.tick = next_multiple(MIN(change.tick, original->ticks), ticks);
        g_array_append_val(playback->changes, change);
    }
    return playback;
}

const ControlChange *playback_change_lost_by_waiting(const Playback *playback, int64_t ticks) {
    const Graph *graph = playback->program->graph;
    g_autoptr(Arena) arena = arena_new();
    const ControlChange **latest = ARENA_NEW(arena, const ControlChange *, graph->controls->len);
    for (size_t i = 0; i < playback->changes->len; i++) {
        const ControlChange *change = &g_array_index(playback->changes, ControlChange, i);
        const ControlChange *before = latest[change->control];
        double value = before ? before->value : graph_control(graph, change->control)->init;
        if (change->tick >= playback->ticks || change->value == value) {
            continue;
        }
        int64_t tick = next_multiple(change->tick, ticks);
        if (before && before->tick < change->tick && next_multiple(before->tick, ticks) == tick) {
            return before;
        }
        if (tick >= playback->ticks) {
            return change;
        }
        latest[change->control] = change;
    }
    return NULL;
}

Stimulus *playback_stimulus(Arena *arena, const Playback *playback) {
    playback->program->context->settings.sample_rate = playback->sample_rate;
    size_t input_count = playback->program->graph->inputs->len;
    Stimulus stimulus = {ARENA_NEW(arena, InputFeed, input_count),
                         (const ControlChange *)playback->changes->data, playback->changes->len};
    for (size_t i = 0; i < input_count; i++) {
        Playhead head = {&playback->tapes[i], 0};
        stimulus.feeds[i] = (InputFeed){play_tape, ARENA_COPY(arena, head)};
    }
    return ARENA_COPY(arena, stimulus);
}

bool playback_record(Playback *playback, EngineChoice engine) {
    if (!playback->outputs) {
        const Graph *graph = playback->program->graph;
        Run run =
            run_of_outputs(playback->arena, graph, playback_stimulus(playback->arena, playback));
        playback->outputs =
            program_record(playback->arena, playback->program, engine, &run, playback->ticks);
    }
    return playback->outputs != NULL;
}

void playback_cover_inputs(const Playback *playback, double *low, double *high) {
    for (size_t input = 0; input < playback->program->graph->inputs->len; input++) {
        const GArray *samples = playback->tapes[input].samples;
        for (size_t i = 0; i < samples->len; i++) {
            *low = fmin(*low, g_array_index(samples, double, i));
            *high = fmax(*high, g_array_index(samples, double, i));
        }
    }
}

// The first sample of an input at or after a tick.
static size_t input_sample_at(const Graph *graph, size_t input, int64_t tick) {
    mpq_t time;
    mpq_init(time);
    time_of_tick(time, tick, graph_tick_rate(graph));
    int64_t sample = tick_ceiling(time, graph_node(graph, graph_input(graph, input)->node)->rate);
    mpq_clear(time);
    return (size_t)MAX(sample, 0);
}

double playback_input_level(const Playback *playback, int64_t first, int64_t end) {
    const Graph *graph = playback->program->graph;
    double level = 0;
    for (size_t input = 0; input < graph->inputs->len; input++) {
        const GArray *samples = playback->tapes[input].samples;
        size_t from = input_sample_at(graph, input, first);
        size_t until = MIN(input_sample_at(graph, input, end), samples->len);
        double sum = 0;
        for (size_t i = from; i < until; i++) {
            sum += g_array_index(samples, double, i) * g_array_index(samples, double, i);
        }
        level = from < until ? fmax(level, sqrt(sum / (double)(until - from))) : level;
    }
    return level;
}

size_t playback_numbers(const Playback *playback, size_t output) {
    return playback->outputs[output].count * output_width(playback->program->graph, output);
}

int64_t playback_ticks_through(const Playback *playback, size_t output, size_t index) {
    const Graph *graph = playback->program->graph;
    const Node *node = output_node(graph, output);
    if (node->clock != BASE_CLOCK) {
        return playback->ticks;
    }
    mpq_t time;
    mpq_init(time);
    time_of_tick(time, (int64_t)(index / output_width(graph, output)), node->rate);
    int64_t tick = tick_floor(time, graph_tick_rate(graph));
    mpq_clear(time);
    return MIN(tick + 1, playback->ticks);
}
