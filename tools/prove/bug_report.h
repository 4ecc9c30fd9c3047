// A finding as Markdown, ready for a compiler's issue tracker.
#pragma once

#include "tools/diff/survey.h"

// Appends it to `out`. It compiles the program again, to find the lines to blame.
void bug_report(Workspace *workspace, const DiffOptions *options, const Entry *entry,
                const Config *config, const Result *result, GString *out);
