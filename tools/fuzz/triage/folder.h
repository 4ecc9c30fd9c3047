// The folder of a campaign's findings: a case file for each cause, named after it.
#pragma once

#include "semantics/base/context.h"

// Makes the folder if it is not there. Returns false after reporting that it cannot be written.
bool folder_prepare(Context *context, const char *folder);
const char *folder_path(Arena *arena, const char *folder, const char *cause);

// What a case file starts with, to say which cause it shows.
const char *cause_comment(Arena *arena, const char *cause);
// Of two case files for one cause, whether the first is the one to keep.
bool case_is_better(const char *text, const char *other);

// Puts the best case of each cause in `sources` (folders or files; ends with NULL) and in `folder`
// into `folder`. Returns their paths there, sorted, or NULL after reporting an error.
GPtrArray *folder_merge(Context *context, char *const *sources, const char *folder);
