// The ways to get samples from a program. All run in double precision at 44,100 Hz, with the same
// noise on every input and the controls at their initial values.
#pragma once

#include "interp/program.h"
#include "tools/bench/standalone/measure.h"
#include "tools/io/terminal.h"

enum { SAMPLE_RATE = 44100, TICKS_A_CALL = 1024 };

typedef struct Player Player;
struct Player {
    // Computes at most TICKS_A_CALL ticks, within one period of the noise, and adds to `energy`.
    bool (*play)(Player *player, int ticks);
    double energy; // the sum of the squares of the outputs: equal jobs give about the same
};

// Each returns NULL after printing why. A player lasts as long as its process.
typedef Player *(*PlayerOpener)(const char *path);
Player *open_stream(const char *path);
Player *open_stream_moving(const char *path); // with sliders that move for ten seconds
Player *open_direct(const char *path);
Player *open_faust_interpreter(const char *path);
Player *open_faust_jit(const char *path);
Player *open_faust_c(const char *path);

// Starts an engine on the outputs of an elaborated graph.
Player *open_engine(const Graph *graph, EngineOpener open);

// One period of the input, of TICKS_A_CALL samples.
double *noise_new(void);
void add_energy(Player *player, const double *samples, size_t count);
// Plays from tick `from` to tick `to`.
bool play_ticks(Player *player, int64_t from, int64_t to);

typedef struct {
    PlayerOpener open;
    const char *path;
    int64_t ticks;
} Playing;

// An Experiment on a Playing: from the source to the first sample, and from there to the last.
enum { FIGURE_START, FIGURE_RUN, FIGURE_ENERGY };
bool measure_playing(const void *subject, Measure *measure);
