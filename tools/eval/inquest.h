// Where a run's numbers have left the range of floats. The run itself only notes that they have;
// it is then made again with its inner signals in view, so that a healthy run pays nothing.
#pragma once

#include "tools/eval/writer.h"
#include "tools/io/stimulus_spec.h"

typedef struct Inquest Inquest;

Inquest *inquest_new(const Sheet *sheet, const StimulusSpec *spec);
// Makes the feeds warn of the first sample that is not finite, or is outside --input-range.
void inquest_watch_inputs(Inquest *inquest, Stimulus *stimulus);
// `has_underflowed` says whether computing the window raised that flag.
void inquest_scan(Inquest *inquest, const Window *window, bool has_underflowed);
// Warns of the first sample that was not finite, unless an undefined operation made it, and of the
// first state that has decayed into subnormal numbers.
void inquest_conclude(const Inquest *inquest);
