// Random clocks, input signals and changes of controls.
#pragma once

#include "proofs-tests/laws/engine/subject.h"

enum { LARGEST_DATUM = 9 };

// Up to 32 ticks of an input for each letter:
//   h  a clock of the note, 0 or 1      H  a clock that may repeat, from -1 to 3
//   x  whole, up to ±LARGEST_DATUM      0, 1  that constant
Setup choose_signals(Trial *trial, const char *letters);

// Up to `most_ticks` ticks of values that the graph's inputs allow, extremes among them.
Setup choose_inputs(Trial *trial, const Graph *graph, int most_ticks);
// The same, with changes of the controls.
Setup choose_inputs_and_controls(Trial *trial, const Graph *graph, int most_ticks);

// subject_run on such inputs.
const Trace *run_on_random_inputs(Trial *trial, const Subject *subject, int most_ticks);

// The setup with its first two inputs exchanged.
Setup swap_first_inputs(Trial *trial, Setup setup, size_t input_count);
