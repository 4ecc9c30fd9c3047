// A compiler, or code that one has written, as the other side of a comparison.
#pragma once

#include "interp/compare/opponent.h"
#include "tools/diff/diff_options.h"
#include "tools/diff/sides/child.h"

typedef struct {
    const Site *site;
    const DiffOptions *options;
    const Config *config;
    const Program *program;     // as in Match
    const GPtrArray *playbacks; // likewise
    const char **faust_text;    // takes the text that the compiler is given
} CompilerJob;

// `source` is the program's text, if that is Faust.
Failure compiler_opponent(const CompilerJob *job, const char *path, const char *source,
                          Opponent **opponent);
