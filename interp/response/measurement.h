// The frequency response of a program, from its response to a small impulse.
#pragma once

#include "interp/program.h"

typedef struct {
    const Program *program;
    EngineChoice engine;
    size_t input;
    int64_t ticks;       // of the impulse response; 0 for as long as it takes to die away
    const double *hertz; // `count` frequencies
    size_t count;
    Stimulus controls; // its feeds are not read
} ResponseRequest;

typedef struct {
    const double *decibels, *degrees; // by frequency
} Response;

typedef struct {
    const Response *outputs; // NULL after reporting an error to the program's context
    Diagnostic warnings[2];  // one of `blow-up`, `nonlinear` and `unsettled`; and `truncated`
    size_t warning_count;
} ResponseResult;

// Sets the request's frequencies, in rising order, from a list such as "100,1000"; or for NULL,
// from 10 Hz to half the sample rate. Returns false after reporting an error.
bool choose_frequencies(Arena *arena, const char *list, ResponseRequest *request);
ResponseResult measure_response(Arena *arena, const ResponseRequest *request);
