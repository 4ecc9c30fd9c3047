// Audio that comes through a pipe.
#pragma once

#include "semantics/base/context.h"

// If `path` is "-" or a pipe, and starts as an audio file does, reads it to its end, and returns
// the path of a copy that lasts as long as the context. Else NULL, and nothing has been read. Free
// it.
char *audio_spooled(Context *context, const char *path);
