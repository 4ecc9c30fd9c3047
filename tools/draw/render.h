// A view of the signal graph as DOT text or as a picture.
#pragma once

#include "tools/draw/view.h"

// `format` is "dot", "svg" or "png". Returns false after reporting an error, which is `limit` for
// a picture whose layout would take too long.
bool render_view(const View *view, const char *format, GString *out);
