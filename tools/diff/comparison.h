// One program against a compiler, another program or a trace. A comparison belongs to one thread.
#pragma once

#include "interp/prove/proof.h"
#include "tools/diff/diff_options.h"
#include "tools/diff/sides/workspace.h"

typedef struct Comparison Comparison;

// What the arguments point to must outlive the comparison.
Comparison *comparison_new(Workspace *workspace, const DiffOptions *options, ProgramText candidate);
void comparison_free(Comparison *comparison);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Comparison, comparison_free)

// The outcome lasts until the next call. The reference's samples are kept for later configurations
// of the same precision. Returns NULL if interrupted, or after reporting wrong usage, an
// unreadable file or a missing tool to comparison_context.
const Outcome *comparison_run(Comparison *comparison, const Config *config);
// Likewise, as `prove` does it.
const Proof *comparison_prove(Arena *arena, Comparison *comparison, const Config *config,
                              const Outcome **outcome);
// Whether the last run got that far. If so, its error would be the same for other programs.
bool comparison_reached_other_side(const Comparison *comparison);

ProgramText comparison_candidate(const Comparison *comparison);
// Once the program is read, their include folders have the libraries of the compiler.
const DiffOptions *comparison_options(const Comparison *comparison);
const DiffOptions *comparison_given_options(const Comparison *comparison);
Context *comparison_context(Comparison *comparison);

// The reference's reading of the program at a precision, or NULL if it rejects it.
const Program *comparison_program(Comparison *comparison, Precision precision);
// After a run, the Faust text that the compiler was given, or NULL; and whether it is an export.
const char *comparison_faust_text(const Comparison *comparison);
bool comparison_used_export(const Comparison *comparison);
