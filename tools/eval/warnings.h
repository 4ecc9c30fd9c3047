// Warnings of the undefined operations that reach an output.
#pragma once

#include "tools/eval/writer.h"

typedef struct Warnings Warnings;

Warnings *warnings_new(const Sheet *sheet);
// Reports each operation that taints the window and has not been reported, earliest first.
void warnings_scan(Warnings *warnings, const Window *window);
