// The scenarios that a comparison is made of.
#pragma once

#include "interp/stimuli/scenario.h"

// A stimulus, with how long and at what rate it is played.
typedef struct {
    StimulusSpec spec;
    int64_t ticks;
    int sample_rate;
    bool is_in_sweep; // one of many that differ only in level
} PlannedRun;

// What the scenarios for one program are made from.
typedef struct {
    Arena *arena;
    const Graph *graph;
    const Graph *other; // whose input types are respected too; may be NULL
    bool *is_settable;  // by control
    bool reads_block_size;
    GRand *random;
} ScenarioMaker;

ScenarioMaker scenario_maker_new(Arena *arena, const Graph *graph, const Graph *other);

typedef enum {
    SOUND_IMPULSE,
    SOUND_STEADY,   // exact values such as 0 and ±1, then noise
    SOUND_DYNAMICS, // those, then a loud tone, quiet noise, very quiet noise and silence
} Sound;

typedef enum { SLIDERS_AT_DEFAULT, SLIDERS_AT_LEAST, SLIDERS_AT_GREATEST, SLIDERS_BETWEEN } Sliders;

// A position has a value for each control, NaN leaving it at its default. A button that is 1 is
// pressed and later released. This one has the buttons pressed, and the checkboxes at their
// defaults.
double *position_new(const ScenarioMaker *maker, Sliders sliders);
// An end of the range two times in three, else one of the steps between.
double random_value(const ScenarioMaker *maker, const Control *control);

Scenario fixed_scenario(const ScenarioMaker *maker, Sound sound, const double *position,
                        int64_t ticks);
// Whether some input is a sound: a float with no declared range.
bool has_audio_input(const ScenarioMaker *maker);
// Noise into each such input, at this share of its full level.
Scenario noise_scenario(const ScenarioMaker *maker, double gain, const double *position,
                        int64_t ticks);
// Every control moves several times. Sliders that move `gently` stay near their least, so that the
// delays that they set are short enough to be heard between moves.
Scenario moving_scenario(const ScenarioMaker *maker, int64_t ticks, bool gently);
// Each checkbox and each entry of a menu in turn, the rest at their defaults.
Scenario menu_scenario(const ScenarioMaker *maker, int64_t ticks);
// How many turns that makes.
size_t menu_turns(const ScenarioMaker *maker);
