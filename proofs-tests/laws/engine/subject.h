// A program under test: it goes through the real front end, elaboration and interpreter. What is
// done to it goes into the trial's story, as commands that the reader can run.
#pragma once

#include "interp/engine.h"
#include "proofs-tests/laws/engine/law.h"
#include "typing/intervals/interval.h"

typedef struct {
    const char *text;
    bool is_faust;
    Context *context;
    Graph *graph; // elaborated; NULL if the program was refused
} Subject;

// What one input reads: the values, then zeros, or the values over and over.
typedef struct {
    const double *values;
    size_t count;
    bool cycles;
} Samples;

typedef struct {
    const Samples *inputs; // one for each input of the program
    int64_t ticks;
    const ControlChange *changes;
    size_t change_count;
} Setup;

// The samples of one output.
typedef struct {
    size_t count, width;
    const double *values;
    const Taint *taints; // NULL unless it comes from a run
} Trace;

// The trial owns these. NULL settings are the defaults.
const Settings *with_rates(Trial *trial, RateMode rates);
Context *trial_context(Trial *trial, const Settings *settings);
const Subject *load_sig(Trial *trial, const Settings *settings, const char *text);
const Subject *load_faust(Trial *trial, const Settings *settings, const char *text);
// Elaborated up to its sample types, so with no rates and no clocks yet.
const Subject *load_sig_without_rates(Trial *trial, const char *text);
// A .sig program that is the same in every case, and so is loaded once. `text` must last.
const Subject *load_fixed_sig(Trial *trial, const char *text);

// Derails the trial if the program was refused.
bool subject_accepted(Trial *trial, const Subject *subject);
bool subject_refused_for(const Subject *subject, ErrorCode code);
// Shows the `mrsem check` command, and the errors if there were any.
void show_check(Trial *trial, const Subject *subject);
// Shows the `mrsem eval` command, with `options` at its end.
void show_eval(Trial *trial, const Subject *subject, Setup setup, const char *options);
void show_trace(Trial *trial, const char *name, Trace trace);

// What an engine needs to record the outputs, once.
Run setup_run(Trial *trial, const Graph *graph, Setup setup);
// A trace for each output, from the direct engine. NULL after derailing the trial.
const Trace *subject_run(Trial *trial, const Subject *subject, Setup setup);
// Derails the trial with the errors of a run. Returns false.
bool subject_failed(Trial *trial, const Subject *subject);

// The node of the input or the equation with this name, which must exist.
NodeId subject_node(const Subject *subject, const char *name);

double samples_at(Samples samples, size_t index);
Samples samples_of_trace(Trace trace);
Trace trace_of_samples(Samples samples);
// What is left without the first `start` samples.
Trace trace_from(Trace trace, size_t start);

// The same bits in all the samples that both have.
bool traces_agree(Trace a, Trace b);
// That, and the same number of samples.
bool traces_equal(Trace a, Trace b);
// That, for `count` pairs, or false if a run failed. The case is non-trivial if one of them varies.
bool traces_all_equal(Trial *trial, const Trace *a, const Trace *b, size_t count);
bool trace_within(Trace trace, Interval interval);
// Whether two of its numbers differ: the usual sign of a non-trivial case.
bool trace_varies(Trace trace);
