// An earlier JSON report of `prove`, which --baseline names.
#pragma once

#include "tools/diff/reports/result.h"

typedef struct Baseline Baseline;

// The context owns the result, which is NULL after an error.
const Baseline *baseline_read(Context *context, const char *path);

// Whether it has that program as proved, in that configuration. `baseline` may be NULL.
bool baseline_has_proved(const Baseline *baseline, const Result *result);

// Warns of its proofs that have no counterpart among `results`. If it shares no result with them,
// it has checked nothing, which is an error.
void baseline_report_untried(Context *context, const Baseline *baseline, const GPtrArray *results);
