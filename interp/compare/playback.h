// One program under one stimulus, which can be played as often as needed.
#pragma once

#include "interp/program.h"
#include "interp/stimuli/stimulus_spec.h"

typedef struct InputTape InputTape;

typedef struct {
    Arena *arena;
    const Program *program;
    const StimulusSpec *spec;
    int64_t ticks;
    int sample_rate;
    bool is_in_sweep;     // as in PlannedRun
    InputTape *tapes;     // the samples of each input, as far as they have been read
    GArray *changes;      // of ControlChange
    const Block *outputs; // once recorded
} Playback;

// The program must be one that loads the same at this sample rate. Returns NULL after reporting an
// error to its context.
Playback *playback_new(Arena *arena, const Program *program, const StimulusSpec *spec,
                       int64_t ticks, int sample_rate);
// The same stimulus for another program. `partners` is as pair_controls gives it.
Playback *playback_for_other(Arena *arena, const Playback *original, const Program *program,
                             const size_t *partners);
// Appends the changes for the controls that `partners` gives, at ticks `scale` times as many.
void pair_changes(const Playback *playback, const size_t *partners, int64_t scale, GArray *changes);
// The same with every control held in a float, within its range.
Playback *playback_with_float_controls(const Playback *original);
// Each change waits for the next multiple of `ticks`.
Playback *playback_with_changes_every(const Playback *original, int64_t ticks);
// The first change that would then hold for no tick of the run, since it has waited past the end or
// until the next one of its control; or NULL.
const ControlChange *playback_change_lost_by_waiting(const Playback *playback, int64_t ticks);

// Sets `outputs`. Returns false after reporting an error.
bool playback_record(Playback *playback, EngineChoice engine);
// A fresh stimulus, owned by `arena`. It also sets the program's sample rate to the playback's, so
// it must be made before anything else of the run.
Stimulus *playback_stimulus(Arena *arena, const Playback *playback);

// Widens [*low, *high] to hold the input samples read so far.
void playback_cover_inputs(const Playback *playback, double *low, double *high);

// The RMS of the loudest input over the ticks [first, end), as far as they have been read.
double playback_input_level(const Playback *playback, int64_t first, int64_t end);

// How many numbers a recorded output has, and has in each sample.
size_t playback_numbers(const Playback *playback, size_t output);
// The least length of a run that is sure to have an output's number `index`.
int64_t playback_ticks_through(const Playback *playback, size_t output, size_t index);
