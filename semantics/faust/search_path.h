// Finding the files that a Faust program names.
#pragma once

#include "semantics/base/context.h"

// The path of a regular file, or NULL. A relative name is sought in the program's folder, the
// include folders, FAUST_LIB_PATH, the installed libraries, and last the working folder. The
// folder of `asker`, the file that names it, comes first unless it is one of those.
char *search_path_find(const Context *context, const Source *asker, const char *name);
