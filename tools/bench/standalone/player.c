#include "tools/bench/standalone/player.h"

#include "interp/direct/direct.h"
#include "interp/recording.h"
#include "interp/stream/stream.h"

#include <stdio.h>

double *noise_new(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    double *noise = g_new(double, TICKS_A_CALL);
    for (int i = 0; i < TICKS_A_CALL; i++) {
        noise[i] = g_rand_double_range(random, -1, 1);
    }
    return noise;
}

void add_energy(Player *player, const double *samples, size_t count) {
    double energy = 0;
    for (size_t i = 0; i < count; i++) {
        energy += samples[i] * samples[i];
    }
    player->energy += energy;
}

bool play_ticks(Player *player, int64_t from, int64_t to) {
    for (int64_t ticks = 0; from < to; from += ticks) {
        ticks = MIN(to - from, TICKS_A_CALL - from % TICKS_A_CALL);
        if (!player->play(player, (int)ticks)) {
            return false;
        }
    }
    return true;
}

bool measure_playing(const void *subject, Measure *measure) {
    const Playing *playing = subject;
    double time = cpu_milliseconds();
    Player *player = playing->open(playing->path);
    if (!player || !play_ticks(player, 0, 1)) {
        return false;
    }
    measure->figures[FIGURE_START] = lap(&time);
    bool played = play_ticks(player, 1, playing->ticks);
    measure->figures[FIGURE_RUN] = lap(&time);
    measure->figures[FIGURE_ENERGY] = player->energy;
    return played;
}

typedef struct {
    const double *noise;
    size_t phase;
} NoiseFeed;

static bool read_noise(void *state, size_t count, double *samples) {
    NoiseFeed *feed = state;
    for (size_t i = 0; i < count; i++) {
        samples[i] = feed->noise[feed->phase++ % TICKS_A_CALL];
    }
    return true;
}

typedef struct {
    Player player;
    Stimulus stimulus;
    Run run;
    Engine *engine;
    Block *blocks;
} EnginePlayer;

static bool play_engine(Player *player, int ticks) {
    EnginePlayer *self = (EnginePlayer *)player;
    if (!self->engine->advance(self->engine, ticks, self->blocks)) {
        print_diagnostics(self->run.graph->context, stderr);
        return false;
    }
    for (size_t i = 0; i < self->run.tap_count; i++) {
        add_energy(player, self->blocks[i].values, self->blocks[i].count);
    }
    return true;
}

// Every slider that is no menu wanders a little way from its default, as under a hand.
static void move_controls(Arena *arena, const Graph *graph, Stimulus *stimulus) {
    enum { PERIOD = 256, MOVES = 10 * SAMPLE_RATE / PERIOD };
    GArray *changes = arena_array(arena, sizeof(ControlChange));
    for (int64_t move = 0; move < MOVES; move++) {
        for (size_t i = 0; i < graph->controls->len; i++) {
            const Control *control = graph_control(graph, i);
            double end = control->init < control->max ? control->max : control->min;
            double share = 0.01 * (1 - cos(0.01 * (double)move));
            ControlChange change = {move * PERIOD, i,
                                    control->init + share * (end - control->init)};
            if (control->widget == WIDGET_SLIDER &&
                control->max - control->min > 24 * control->step) {
                g_array_append_val(changes, change);
            }
        }
    }
    stimulus->changes = (const ControlChange *)(void *)changes->data;
    stimulus->change_count = changes->len;
}

static Player *open_graph(const Graph *graph, EngineOpener open, bool moves) {
    Arena *arena = graph->context->arena;
    EnginePlayer *self = ARENA_NEW(arena, EnginePlayer, 1);
    NoiseFeed start = {arena_own(arena, noise_new(), g_free), 0};
    self->player.play = play_engine;
    self->stimulus.feeds = ARENA_NEW(arena, InputFeed, graph->inputs->len);
    for (guint i = 0; i < graph->inputs->len; i++) {
        self->stimulus.feeds[i] = (InputFeed){read_noise, ARENA_COPY(arena, start)};
    }
    if (moves) {
        move_controls(arena, graph, &self->stimulus);
    }
    self->run = run_of_outputs(arena, graph, &self->stimulus);
    self->blocks = ARENA_NEW(arena, Block, self->run.tap_count);
    self->engine = open(&self->run);
    if (!self->engine) {
        print_diagnostics(graph->context, stderr);
        return NULL;
    }
    return &self->player;
}

Player *open_engine(const Graph *graph, EngineOpener open) {
    return open_graph(graph, open, false);
}

static Player *open_file(const char *path, EngineOpener open, bool moves) {
    Context *context = context_new(NULL);
    const Program *program = program_load(context, path, LANGUAGE_BY_EXTENSION);
    if (!program) {
        print_diagnostics(context, stderr);
        return NULL;
    }
    return open_graph(program->graph, open, moves);
}

Player *open_stream(const char *path) {
    return open_file(path, stream_open, false);
}

Player *open_stream_moving(const char *path) {
    return open_file(path, stream_open, true);
}

Player *open_direct(const char *path) {
    return open_file(path, direct_open, false);
}
