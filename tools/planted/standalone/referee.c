// referee ORIGINAL.so CHANGED.so: whether two builds of a Faust program in double precision can be
// told apart. It shares no stimulus and no judging with `diff`: it plays many long random scenes
// and compares with a fixed tolerance. It prints the scene that differs and exits with 1, or else
// with 0; a changed program that crashes takes it along.
#include "tools/diff/sides/standalone/glue.h"

#include <dlfcn.h>
#include <glib.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

enum { BLOCK = 250, MOST_CHANNELS = 64, MOST_CONTROLS = 1024, SCENES = 150, LONG_SCENES = 6 };
static const double TOLERANCE = 1e-9, SHORT_SECONDS = 0.7, LONG_SECONDS = 12;

typedef struct {
    double *cell;
    double init, min, max, step;
    bool is_button;
} Knob;

typedef struct {
    void *library, *instance;
    Knob knobs[MOST_CONTROLS];
    int knob_count;
    double samples[MOST_CHANNELS][BLOCK];
    double *outputs[MOST_CHANNELS];
} Player;

static void add_knob(Player *player, Knob knob) {
    if (player->knob_count < MOST_CONTROLS) {
        player->knobs[player->knob_count++] = knob;
    }
}

// The range arrives as floats, so it is narrowed to stay inside the one that was written.
static void add_slider(void *ui, const char *label G_GNUC_UNUSED, void *cell,
                       float init G_GNUC_UNUSED, float min, float max, float step) {
    double low = min == rintf(min) ? min : nextafterf(min, max);
    double high = max == rintf(max) ? max : nextafterf(max, min);
    add_knob(ui, (Knob){cell, *(double *)cell, low, high, step, false});
}

static void add_checkbox(void *ui, const char *label G_GNUC_UNUSED, void *cell) {
    add_knob(ui, (Knob){cell, 0, 0, 1, 1, false});
}

static void add_button(void *ui, const char *label G_GNUC_UNUSED, void *cell) {
    add_knob(ui, (Knob){cell, 0, 0, 1, 1, true});
}

static void skip(void) {}

#define CALL(player, name, type) ((type)dlsym((player)->library, name "mydsp"))

static void start(Player *player, int rate) {
    UIGlue glue = {player,
                   (OpenBox *)skip,
                   (OpenBox *)skip,
                   (OpenBox *)skip,
                   (void (*)(void *))skip,
                   add_button,
                   add_checkbox,
                   add_slider,
                   add_slider,
                   add_slider,
                   (AddBargraph *)skip,
                   (AddBargraph *)skip,
                   NULL,
                   (void (*)(void *, void *, const char *, const char *))skip};
    player->instance = CALL(player, "new", void *(*)(void))();
    player->knob_count = 0;
    CALL(player, "init", void (*)(void *, int))(player->instance, rate);
    CALL(player, "buildUserInterface", void (*)(void *, UIGlue *))(player->instance, &glue);
    for (int i = 0; i < MOST_CHANNELS; i++) {
        player->outputs[i] = player->samples[i];
    }
}

static double random_value(GRand *random, const Knob *knob) {
    int choice = g_rand_int_range(random, 0, 4);
    double value = g_rand_double_range(random, knob->min, knob->max + knob->step);
    value =
        knob->step > 0 ? knob->min + floor((value - knob->min) / knob->step) * knob->step : value;
    return choice == 0 ? knob->min : choice == 1 ? knob->max : MIN(value, knob->max);
}

static void turn_knobs(Player *players, GRand *random, double chance, double chance_of_button) {
    for (int i = 0; i < players[0].knob_count; i++) {
        const Knob *knob = &players[0].knobs[i];
        if (g_rand_double(random) < (knob->is_button ? chance_of_button : chance)) {
            *players[0].knobs[i].cell = *players[1].knobs[i].cell = random_value(random, knob);
        }
    }
}

typedef struct {
    enum { NOISE, TONE, SQUARE, SHAPES } shape;
    double level, step, phase;
} Sound;

static Sound random_sound(GRand *random) {
    static const double LEVELS[] = {1, 1, 1, 0.3, 0.02, 1e-4, 0};
    int shape = g_rand_int_range(random, 0, SHAPES);
    double level = LEVELS[g_rand_int_range(random, 0, G_N_ELEMENTS(LEVELS))];
    return (Sound){shape, level, exp(g_rand_double_range(random, -7, 0)), 0};
}

static double next_sample(Sound *sound, GRand *random) {
    sound->phase += sound->step;
    return sound->level * (sound->shape == NOISE  ? g_rand_double_range(random, -1, 1)
                           : sound->shape == TONE ? sin(sound->phase)
                                                  : copysign(1, sin(sound->phase)));
}

typedef enum { SAME, DIFFERENT, NOT_FINITE } Likeness;

static Likeness compare_block(const Player *players, int channels, double *peak) {
    for (int i = 0; i < channels * BLOCK; i++) {
        double original = players[0].samples[i / BLOCK][i % BLOCK];
        *peak = fmax(*peak, fabs(original));
        if (!isfinite(original)) {
            return NOT_FINITE;
        }
        if (!(fabs(original - players[1].samples[i / BLOCK][i % BLOCK]) <=
              TOLERANCE * fmax(*peak, 1e-3))) {
            return DIFFERENT;
        }
    }
    return SAME;
}

static bool scene_differs(Player *players, int scene) {
    static const int RATES[] = {44100, 192000, 48000};
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)scene);
    int rate = RATES[scene % G_N_ELEMENTS(RATES)];
    int blocks =
        (int)((scene >= SCENES - LONG_SCENES ? LONG_SECONDS : SHORT_SECONDS) * rate / BLOCK);
    start(&players[0], rate);
    start(&players[1], rate);
    int inputs = CALL(players, "getNumInputs", int (*)(void *))(players->instance);
    int outputs = CALL(players, "getNumOutputs", int (*)(void *))(players->instance);
    double samples[MOST_CHANNELS][BLOCK];
    double *channels[MOST_CHANNELS];
    double peak = 0;
    Sound sound = {NOISE, 1, 0, 0};
    Likeness likeness = SAME;
    turn_knobs(players, random, g_rand_double(random), 1);
    for (int block = 0; block < blocks && likeness == SAME; block++) {
        sound = g_rand_int_range(random, 0, blocks) < 4 ? random_sound(random) : sound;
        turn_knobs(players, random, scene % 4 == 3 ? 2.0 / blocks : 0, 8.0 / blocks);
        for (int i = 0; i < inputs * BLOCK; i++) {
            channels[i / BLOCK] = samples[i / BLOCK];
            samples[i / BLOCK][i % BLOCK] = next_sample(&sound, random);
        }
        for (Player *player = players; player < players + 2; player++) {
            CALL(player, "compute", void (*)(void *, int, double **, double **))
            (player->instance, BLOCK, channels, player->outputs);
        }
        likeness = compare_block(players, outputs, &peak);
        if (likeness == DIFFERENT) {
            printf("scene %d, at %d Hz, after %.2f s\n", scene, rate, (double)block * BLOCK / rate);
        }
    }
    for (Player *player = players; player < players + 2; player++) {
        CALL(player, "delete", void (*)(void *))(player->instance);
    }
    return likeness == DIFFERENT;
}

int main(int count, char **arguments) {
    static Player players[2];
    for (int i = 0; i < 2; i++) {
        players[i].library = count == 3 ? dlopen(arguments[i + 1], RTLD_NOW) : NULL;
        if (!players[i].library) {
            fprintf(stderr, "referee: %s\n", count == 3 ? dlerror() : "give two shared libraries");
            return 2;
        }
    }
    for (int scene = 0; scene < SCENES; scene++) {
        if (scene_differs(players, scene)) {
            return 1;
        }
    }
    return 0;
}
