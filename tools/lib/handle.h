// What libmrsem keeps of a program, and how each of its calls starts and ends.
#pragma once

#include "interp/program.h"
#include "interp/soundness.h"
#include "tools/lib/mrsem.h"

struct mrsem_program {
    Context *home;    // has the settings, and owns all the rest
    Context *context; // where calls work: the program's, or else `home`
    Program *program; // NULL unless one is accepted
    // Between calls `context` has this many diagnostics: those of reading the program.
    guint standing_count;

    bool has_wrong_options;
    Language language;
    EngineChoice engine;
    const int *sample_rates; // as given, or NULL
    size_t sample_rate_count;
    double timeout;
    Deadline deadline;

    const Claims *claims; // made when first needed
    bool checked, total;
    GPtrArray *diagnostics; // of mrsem_diagnostic
    GHashTable *described;  // the public record of each signal or control
};

// Starts the clock of a call that can be stopped, and returns the context to work in.
Context *call_begin(mrsem_program *handle);
// Publishes what has been reported, leaves the context as it was after loading, and returns whether
// the call has succeeded. Of one that is stopped, nothing else is published.
bool call_end(mrsem_program *handle);
// The same, but of a call that has succeeded it publishes nothing. Instead it returns all the
// context's diagnostics from `first` on, and then NULL. Returns NULL after a failure.
const mrsem_diagnostic *const *call_end_with_list(mrsem_program *handle, guint first);

// A copy, in the handle's memory.
const mrsem_note *note_record(mrsem_program *handle, const char *message, Span span);
