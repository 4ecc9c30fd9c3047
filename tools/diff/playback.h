// One program under one stimulus, which can be played as often as needed.
#pragma once

#include "interp/program.h"
#include "tools/io/stimulus_spec.h"

typedef struct Tape Tape;
typedef struct Evidence Evidence;

typedef struct {
    Arena *arena;
    const Program *program;
    const StimulusSpec *spec;
    int64_t ticks;
    Tape *tapes;          // the samples of each input, as far as they have been read
    GArray *changes;      // of ControlChange
    const Block *outputs; // once recorded
    Evidence *evidence;   // once gathered
} Playback;

// Returns NULL after reporting an error to the program's context.
Playback *playback_new(Arena *arena, const Program *program, const StimulusSpec *spec,
                       int64_t ticks);
// The same inputs for another program, with no change of control yet.
Playback *playback_for(Arena *arena, const Playback *original, const Program *program);
// The same with every control held in a float, within its range.
Playback *playback_with_float_controls(const Playback *original);

// Sets `outputs`. Returns false after reporting an error.
bool playback_record(Playback *playback, EngineChoice engine);
// A fresh stimulus, owned by `arena`.
Stimulus *playback_stimulus(Arena *arena, const Playback *playback);

// Widens [*low, *high] to hold the input samples read so far.
void playback_cover_inputs(const Playback *playback, double *low, double *high);

// How many numbers a recorded output has, and has in each sample.
size_t playback_numbers(const Playback *playback, size_t output);
size_t output_width(const Graph *graph, size_t output);
// The least length of a run that is sure to have an output's number `index`.
int64_t playback_ticks_through(const Playback *playback, size_t output, size_t index);
