// How long a run is, as --ticks and --seconds say it.
#pragma once

#include "interp/stimuli/stimulus_spec.h"

typedef enum { LENGTH_NOT_GIVEN, LENGTH_TICKS, LENGTH_SECONDS, LENGTH_OF_INPUT } LengthUnit;

typedef struct {
    LengthUnit unit;
    double amount;
    bool has_audio_input;
} RunLength;

#define MOST_RUN_TICKS (INT64_C(1) << 53)

// The rate of the graph that stands for the sample rate.
mpq_srcptr audio_rate_of(Arena *arena, const Graph *graph, bool has_audio_input);

// The ticks that the longest input file lasts. 0 if no input is a file that can be read twice, and
// -1 after reporting an error.
int64_t ticks_of_input_files(const Graph *graph, const StimulusSpec *spec);

// The length in ticks of the fastest output: `otherwise` if none was given, and -1 after reporting
// an error.
int64_t run_length_ticks(const RunLength *length, const Graph *graph, const StimulusSpec *spec,
                         int64_t otherwise);
