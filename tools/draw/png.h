// Our SVG as PNG, drawn by librsvg, which is loaded only for this.
#pragma once

#include "semantics/base/context.h"

// Replaces the text by the picture. Returns false after reporting an error.
bool svg_to_png(Context *context, GString *picture);
