// A program in any of the languages, read and elaborated.
#pragma once

#include "interp/engine.h"

typedef enum {
    LANGUAGE_BY_EXTENSION,
    LANGUAGE_SIG,
    LANGUAGE_FAUST,
    LANGUAGE_MMM,
    LANGUAGE_C
} Language;
typedef enum { ENGINE_DEFAULT, ENGINE_DIRECT, ENGINE_STREAM, ENGINE_BOTH } EngineChoice;

typedef struct {
    const char *path; // of the file, or a name for `text`
    const char *text; // NULL to read the file
    Language language;
} ProgramText;

// With `host.varies_count`. The loops of -vec code overflow near the greatest int.
enum { MOST_COUNT = 1 << 30 };

typedef struct Program Program;
struct Program {
    Context *context;
    Language language;
    const Source *source;
    // Elaborated. If `why_no_signals` is set, only its inputs and the number, shapes and rates of
    // its outputs are the program's: it can be run through program_open, and nothing else.
    Graph *graph;
    const Diagnostic *why_no_signals;
    // If not, it is the same program at every rate. If so, `graph` holds only at the rate at which
    // it was loaded: `highest`, the check of causality and a .mmm program build that in.
    bool reads_sample_rate;
    bool reads_block_size; // likewise
    // Set by a language that has interpreters of its own, with what they need.
    Engine *(*open)(const Program *program, EngineChoice choice, const Run *run);
    void *front_end;
};

// LANGUAGE_BY_EXTENSION for an extension that is not ours.
Language language_of_path(const char *path);

// As --language takes it; NULL for LANGUAGE_BY_EXTENSION.
const char *language_name(Language language);

// Each returns NULL after reporting an error, or for a NULL source. The context owns the program.
Program *program_of_source(Context *context, const Source *source, Language language);
Program *program_read(Context *context, ProgramText source);
Program *program_load(Context *context, const char *path, Language language);
Program *program_from_text(Context *context, const char *name, const char *text, Language language);

// Of one text that was loaded at two sample rates: whether the graphs are the same.
bool programs_are_alike(const Program *a, const Program *b);

// Whether `graph` is the program's meaning; if not, reports why.
bool program_require_signals(const Program *program);

// Starts a run of `program->graph`. Returns NULL after reporting an error.
Engine *program_open(const Program *program, EngineChoice choice, const Run *run);
// The same, kept in memory as record_run does.
Block *program_record(Arena *arena, const Program *program, EngineChoice choice, const Run *run,
                      int64_t ticks);
