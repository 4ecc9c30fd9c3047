// Checks that a program which has been written out and read again means what it meant.
#pragma once

#include "proofs-tests/unit/support.h"
#include "tools/export/faust_export.h"

// Settings under which an input that declares no range is bounded, as the inputs of these checks
// are.
Settings round_trip_settings(void);

// Each asserts the same samples, bit for bit, under seeded inputs and changes of every control.

// Also the same rates, clocks, inputs and controls. Returns the text.
const char *assert_sig_round_trip(const Program *program);
// Through our own Faust front end. Returns the text, or NULL when the export is refused.
const char *assert_faust_round_trip(const Program *program, ExportStyle style);
