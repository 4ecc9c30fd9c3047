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
// The length of a run that has a sample that is not finite; 0 if there has been none.
int64_t inquest_ticks_to_overflow(const Inquest *inquest);
// Warns of that sample, unless an input, a literal or an undefined operation made it: then NULL.
Diagnostic *inquest_warn_of_overflow(const Inquest *inquest);
// Warns of that, and of the first state that has decayed into subnormal numbers. If that is denied,
// it looks even when the run has shown no sign of one, and says so if it cannot.
void inquest_conclude(const Inquest *inquest, bool denies_denormal);
