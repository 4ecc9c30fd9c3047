// Text and numbers inside SVG and Graphviz's HTML-like labels.
#pragma once

#include "semantics/base/number_text.h"
#include "semantics/base/quoting.h"

// `one_line`, escaped for XML.
const char *markup_text(Arena *arena, const char *text, size_t longest);
// A coordinate, to a tenth of a pixel.
NumberText pixels(double value);
// A value to four digits or to the unit, for a label.
NumberText rounded_text(double value);

// Appends a JUnit report round the test cases of a command.
void junit_document(const char *command, size_t tests, size_t failures, size_t errors,
                    const char *cases, GString *out);
