// Finding the files that a Faust program names.
#pragma once

#include "semantics/base/context.h"

// The folders to search, in order: the program's, the include folders, those of FAUST_LIB_PATH,
// and those of the installed libraries.
GPtrArray *faust_search_path(Arena *arena, const Settings *settings, const char *program_path);

// The path of a regular file, or NULL. The folder of `asker`, the file that names it, comes before
// the search path unless it is on it, and the working folder comes last.
char *search_path_find(const Context *context, const Source *asker, const char *name);
