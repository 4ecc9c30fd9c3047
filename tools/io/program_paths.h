// The programs that a command line names, where an operand may be a folder.
#pragma once

#include "semantics/base/context.h"

// An array of paths that the context owns: each operand, or for a folder the .sig, .dsp and .mmm
// files anywhere under it, by name. Hidden entries and links to folders are passed over. Returns
// NULL after reporting a folder that cannot be read or holds no program. `operands` ends with NULL.
GPtrArray *program_paths(Context *context, char *const *operands);
