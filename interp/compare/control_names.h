// The names of controls in --pair: a path or an unambiguous tail of it, and after it `#2` for the
// second of those that share that path.
#pragma once

#include "interp/compare/pairing.h"

// The path, with a number if it needs one. `controls` is an array of Control.
const char *control_name(Arena *arena, const GArray *controls, size_t index);

// Reads NAME=OTHER into an index for each side, or NO_PARTNER for a name that is left out. Returns
// false after reporting wrong usage.
bool read_control_pair(Context *context, const ControlSide sides[2], const char *text,
                       size_t indexes[2]);

// Without the groups that have no label, which a compiler keeps, or the names that it makes up for
// empty labels, and with one space for any run of blanks.
// A label in `written` is the user's own, whatever it looks like.
const char *plain_path(Arena *arena, const char *path, GHashTable *written);
// Adds the labels of a source's path that look as if a compiler had made them up.
void note_written_labels(Arena *arena, const char *path, GHashTable *written);
