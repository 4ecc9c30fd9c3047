// The list that --known names: a program or a cause on each line.
#pragma once

#include "semantics/base/context.h"

typedef struct KnownFaults KnownFaults;

// `operands` are the run's programs and folders, and end with NULL. The context owns the result,
// which is NULL after an error.
const KnownFaults *known_faults_read(Context *context, const char *path, char *const *operands);

// Whether it lists this program: by a path to it, its name, or that without its extension.
// `known` may be NULL.
bool known_faults_has(const KnownFaults *known, const char *path);

// The one spelling of all the paths to a file, through `.`, `..` and links to folders.
char *resolved_path(Arena *arena, const char *path);
