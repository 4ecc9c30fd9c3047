// What `mrsem check` shows to a person.
#pragma once

#include "interp/check/assessment.h"

// The diagnostics, but for the hazards that are allowed.
void append_findings(GString *out, const Assessment *assessment, bool colour);
// The inputs, outputs, controls and memory.
void append_signature(GString *out, const Assessment *assessment);
// One line.
void append_standing(GString *out, const Assessment *assessment);
void append_tally(GString *out, const Tally *tally);
