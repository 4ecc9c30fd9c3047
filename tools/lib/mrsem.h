/* libmrsem: load, check and evaluate .sig, Faust and .mmm programs. docs/library.md is its manual.
 *
 * There is no global state. A program and its runs are used by one thread at a time; different
 * programs are independent. Every string belongs to the program, and lasts until that is freed.
 * An index out of range gives NULL or 0. */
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

typedef struct {
    const char *severity; /* "error", "hazard" or "warning" */
    const char *code;     /* "syntax", "division-by-zero"... */
    const char *message;
    const char *file; /* "" if it has no place */
    unsigned line, column;
    const char *text; /* all of it, as the command prints it */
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

MRSEM_API const char *mrsem_version(void);

/* ---- Programs ---- */

/* `options` is NULL, or "NAME=VALUE" strings and then NULL. The names are the command's options:
 * language, engine, precision, rates, vectorize, self, sample-rate, block-size, input-range,
 * process, import-dir and limit. The engine is `direct` unless told.
 * The result is never NULL: a program that is refused has the diagnostics that say why. */
MRSEM_API mrsem_program *mrsem_load_file(const char *path, const char *const *options);
/* The extension of `name` picks the language, and imports are looked for beside it. */
MRSEM_API mrsem_program *mrsem_load_text(const char *name, const char *text,
                                         const char *const *options);
/* Its runs must be freed first. */
MRSEM_API void mrsem_free(mrsem_program *program);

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
