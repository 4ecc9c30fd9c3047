// From the text of a Faust program to the command of a worker that runs it.
#pragma once

#include "interp/compare/verdict.h"
#include "tools/diff/diff_options.h"
#include "tools/diff/sides/child.h"

typedef struct {
    const char *path; // where the text is from: it names the program, and its folder has imports
    const char *text;
    const char *process;
    const GPtrArray *files; // that the reference has read for it; may be NULL
} FaustText;

// The least program, with which a compiler is asked about its options.
#define WIRE_PROGRAM ((FaustText){"wire.dsp", "process = _;", "process", NULL})

// What the generated code turns out to be.
typedef struct {
    bool is_old_cpp; // from a compiler that has no other back end
    // Its inputs and outputs have rates. One of rate r is then r channels, which take its samples
    // in turn.
    bool has_rates;
} Dialect;

// Runs whichever compilers come before the worker, in the site's folder, and sets `*command`.
Failure toolchain_build(const Site *site, const DiffOptions *options, const Config *config,
                        const FaustText *program, const char *const **command, Dialect *dialect);
// Whether the compiler takes this program.
bool toolchain_accepts(const Site *site, const DiffOptions *options, const Config *config,
                       const char *text);

// Runs the Faust compiler alone.
Failure toolchain_attempt(const Site *site, const DiffOptions *options, const Config *config,
                          const FaustText *program);
// The same, but a configuration that it does not offer is `unsupported`. Sets `*code` to what it
// writes.
Failure toolchain_generate(const Site *site, const DiffOptions *options, const Config *config,
                           const FaustText *program, const char **code);

// The verdict on a compiler that did not succeed. `refuses` says that its status is that of a
// rejection.
Failure compiler_setback(const Site *site, Ending ending, const char *who, bool refuses);
