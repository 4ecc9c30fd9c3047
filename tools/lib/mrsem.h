/* libmrsem: load, check, compare and evaluate .sig, Faust and .mmm programs. docs/library.md is its
 * manual.
 *
 * There is no global state. A program and its runs are used by one thread at a time, except for
 * mrsem_cancel; different programs are independent. Every string and struct belongs to the program,
 * and lasts until that is freed. An index out of range gives NULL or 0. */
#ifndef MRSEM_H
#define MRSEM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define MRSEM_API __attribute__((visibility("default")))
#else
#define MRSEM_API
#endif

typedef struct mrsem_program mrsem_program;
typedef struct mrsem_run mrsem_run;

/* The library allocates these, and a later release may add fields at their end. */

/* Lines and columns count from 1, in characters. The end is just past the last character. */
typedef struct {
    const char *message;
    const char *file; /* "" if it has no place */
    unsigned line, column, end_line, end_column;
} mrsem_note;

typedef struct {
    const char *severity; /* "error", "hazard" or "warning" */
    const char *code;     /* "syntax", "division-by-zero"... */
    const char *message;
    const char *file; /* "" if it has no place */
    unsigned line, column;
    const char *text; /* all of it, as the command prints it */
    unsigned end_line, end_column;
    const mrsem_note *const *notes; /* ends with NULL */
    const char *const
        *witness; /* options of `mrsem eval` that make it happen, then NULL; or NULL */
} mrsem_diagnostic;

typedef struct {
    const char *name;
    const char *type; /* "[2]float[-1,1]" */
    const char *rate; /* "1", "3/2" */
    size_t width;     /* numbers in one sample */
    int is_clocked;   /* has samples only at the demands of a clock */
} mrsem_signal;

typedef struct {
    const char *path;
    double init, min, max;
} mrsem_control;

typedef struct {
    const char *result;                         /* "total", "no-intervals", "open" or "witnessed" */
    const char *stability;                      /* "bounded", "stable", "open" or "blows-up" */
    const mrsem_note *why_open;                 /* of the stability; NULL unless that is "open" */
    const mrsem_diagnostic *const *diagnostics; /* its hazards and warnings; ends with NULL */
} mrsem_assessment;

typedef struct {
    size_t output;
    int64_t tick;   /* at that output's own rate */
    size_t element; /* among the numbers of that sample */
    double value, other_value;
} mrsem_difference;

typedef struct {
    const char *verdict; /* "proved", "open", "unsupported" or "refuted" */
    const char *message; /* why it is not proved, or NULL */
    /* Where to look in each program, or NULL. It ends where it starts, and quotes its line. */
    const mrsem_note *place, *other_place;
    const int *sample_rates; /* at which it is proved; none if neither program reads the rate */
    size_t sample_rate_count;
    int block_size; /* the only one at which it is proved, or 0 */
    /* Of "refuted". Each is NULL if no samples differ, as when the numbers of outputs do. */
    const char *const *stimulus; /* options of `mrsem eval`; ends with NULL */
    const mrsem_difference *difference;
    /* On controls that their paths did not pair, or whose ranges differ; ends with NULL. */
    const mrsem_note *const *remarks;
    const char *const *exceptions; /* what "proved" does not promise here; ends with NULL */
    int needs_fwrapv;              /* the first program is C in which an int may wrap */
    double bound_db; /* on the gain of the difference, if the proof rests on one; else NaN */
    const char *certificate; /* in SMT-LIB, if it is proved and that was asked for; else NULL */
} mrsem_proof;

typedef struct {
    size_t count;
    const double *hertz;                        /* `count` frequencies, rising */
    const double *const *decibels;              /* by output, then by frequency */
    const double *const *degrees;               /* likewise */
    const mrsem_diagnostic *const *diagnostics; /* "nonlinear", "truncated"...; ends with NULL */
} mrsem_response;

MRSEM_API const char *mrsem_version(void);

/* ---- Programs ---- */

/* `options` is NULL, or "NAME=VALUE" strings and then NULL. The names are the command's options:
 * language, engine, precision, rates, vectorize, self, sample-rate, block-size, input-range,
 * process, import-dir and limit. The engine of a run is `direct` unless told. With
 * "sample-rate=44100,96000", checks and proofs cover each rate, and all else has the first.
 * The result is never NULL: a program that is refused has the diagnostics that say why. */
MRSEM_API mrsem_program *mrsem_load_file(const char *path, const char *const *options);
/* The extension of `name` picks the language, and imports are looked for beside it. */
MRSEM_API mrsem_program *mrsem_load_text(const char *name, const char *text,
                                         const char *const *options);
/* Its runs must be freed first. */
MRSEM_API void mrsem_free(mrsem_program *program);

/* Loading in steps, to give it texts or to stop it. The first is never NULL, and holds no program
 * yet. The others return whether they succeeded, and fail once a program has been accepted. */
MRSEM_API mrsem_program *mrsem_new(const char *const *options);
/* A copy of `text` is read in place of the file at `path`, whether or not there is one. */
MRSEM_API int mrsem_add_text(mrsem_program *program, const char *path, const char *text);
/* As mrsem_load_text, or for a NULL `text` as mrsem_load_file. */
MRSEM_API int mrsem_load(mrsem_program *program, const char *name, const char *text);

/* Whether it was accepted, and so has a meaning. */
MRSEM_API int mrsem_is_well_typed(const mrsem_program *program);
/* Adds its hazards to the diagnostics, and returns whether it is total. */
MRSEM_API int mrsem_check(mrsem_program *program);

/* Every failure of a call on the program or on one of its runs adds a diagnostic. */
MRSEM_API size_t mrsem_diagnostic_count(const mrsem_program *program);
MRSEM_API const mrsem_diagnostic *mrsem_diagnostic_at(mrsem_program *program, size_t index);

MRSEM_API size_t mrsem_input_count(const mrsem_program *program);
MRSEM_API size_t mrsem_output_count(const mrsem_program *program);
MRSEM_API size_t mrsem_control_count(const mrsem_program *program);
MRSEM_API const mrsem_signal *mrsem_input_at(mrsem_program *program, size_t index);
MRSEM_API const mrsem_signal *mrsem_output_at(mrsem_program *program, size_t index);
MRSEM_API const mrsem_control *mrsem_control_at(mrsem_program *program, size_t index);

/* ---- Requests: the answers of the commands. Each gives NULL after a failure. `options` is as for
 * loading, with the names that are listed. ---- */

/* `mrsem check`: witness-seconds. */
MRSEM_API const mrsem_assessment *mrsem_assess(mrsem_program *program, const char *const *options);
/* `mrsem prove` against another program, named as for mrsem_load: against-process,
 * certificate=smt-lib, and pair, which repeats. Both are read with this program's options and
 * texts, and their imports anew. */
MRSEM_API const mrsem_proof *mrsem_prove(mrsem_program *program, const char *other_name,
                                         const char *other_text, const char *const *options);
/* `mrsem response`: hz, in, set (one value for a control), press and ticks. */
MRSEM_API const mrsem_response *mrsem_measure_response(mrsem_program *program,
                                                       const char *const *options);
/* `mrsem explain`: signal, at, depth, input, set, press and ticks. */
MRSEM_API const char *mrsem_explain(mrsem_program *program, const char *const *options);

/* ---- Stopping mrsem_load, mrsem_check, a request or mrsem_run_advance. The call then fails, and
 * adds just one diagnostic, with the code "stopped". ---- */

/* For each later call; 0, as at first, for no limit. */
MRSEM_API void mrsem_set_timeout(mrsem_program *program, double seconds);
/* Stops the call in progress and all later ones. Any thread may call it, at any time. */
MRSEM_API void mrsem_cancel(mrsem_program *program);
/* Lets later calls work again. Like all but mrsem_cancel, it may not overlap another call. */
MRSEM_API void mrsem_resume(mrsem_program *program);

/* ---- Runs. A function that returns int gives 1 on success and 0 on failure. ---- */

/* A run from time 0; NULL if the program was refused. */
MRSEM_API mrsem_run *mrsem_run_new(mrsem_program *program);
MRSEM_API void mrsem_run_free(mrsem_run *run);

/* Sets a control, by its path or a tail of it, from the next tick on. With another engine than
 * `direct`, only before the first tick. */
MRSEM_API int mrsem_run_set(mrsem_run *run, const char *name, double value);
/* Queues the next samples of an input. To read past the end of the queue is a failure. */
MRSEM_API int mrsem_run_feed(mrsem_run *run, size_t input, const double *samples, size_t count);
/* Runs for `ticks` samples of the fastest output. After a failure the run is over. */
MRSEM_API int mrsem_run_advance(mrsem_run *run, size_t ticks);

/* What the last advance gave an output: `*count` samples of `width` numbers, until the next one. */
MRSEM_API const double *mrsem_run_output(const mrsem_run *run, size_t output, size_t *count);
/* The code of the undefined operation that has reached one of those numbers, or NULL. */
MRSEM_API const char *mrsem_run_undefined(const mrsem_run *run, size_t output, size_t number);

#ifdef __cplusplus
}
#endif

#endif
