// A result that replaces its file only once it is whole.
#pragma once

#include "semantics/base/context.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    const char *name; // for messages
    Context *context;
    char *target;    // the file to replace; NULL when writing straight to a device or a pipe
    char *temporary; // where the bytes go meanwhile; NULL while that file has no name
} OutputFile;

// Whether it is one of the context's `files`; if so, reports that.
bool output_is_input(Context *context, const char *path);
// NULL or "-" is standard output. Returns NULL after reporting an error, as for one of the
// context's `files`.
OutputFile *output_open(Context *context, const char *path);
// Flushes and puts the file in place. Returns false after reporting a failed write.
bool output_commit(OutputFile *output);
// Ends `output`, which the context owns. Without a commit, what was at the path stays.
void output_close(OutputFile *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(OutputFile, output_close)

// All three at once.
bool output_write(Context *context, const char *path, const char *bytes, size_t length);
