// Where a run's numbers have left the range of floats. The run itself only notes that they have;
// it is then made again with its inner signals in view, so that a healthy run pays nothing.
#pragma once

#include "interp/stimuli/stimulus_spec.h"
#include "interp/timeline/timeline.h"

typedef struct RangeMonitor RangeMonitor;

// `signals` is an array of NamedSignal.
RangeMonitor *range_monitor_new(Arena *arena, const Program *program, const GArray *signals,
                                const StimulusSpec *spec);
// Makes the feeds warn of the first sample that is not finite, or is outside --input-range.
void range_monitor_watch_inputs(RangeMonitor *monitor, Stimulus *stimulus);
// `has_underflowed` says whether computing the window raised that flag.
void range_monitor_scan(RangeMonitor *monitor, const Window *window, bool has_underflowed);
// The length of a run that has a sample that is not finite; 0 if there has been none.
int64_t range_monitor_ticks_to_overflow(const RangeMonitor *monitor);
// Warns of that sample, unless an input, a literal or an undefined operation made it: then NULL.
Diagnostic *range_monitor_warn_of_overflow(const RangeMonitor *monitor);
// Warns of that, and of the first state that has decayed into subnormal numbers. If that is denied,
// it looks even when the run has shown no sign of one, and says so if it cannot.
void range_monitor_conclude(const RangeMonitor *monitor, bool denies_denormal);
