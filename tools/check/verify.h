// `check --verify`: the checker put to the test on one program.
#pragma once

#include "interp/soundness.h"

// Runs the boundary trials and a few random ones for `ticks` each, and returns how many numbers
// were compared with their intervals. A number outside, or a run that fails, is reported.
uint64_t verify_claims(const Claims *claims, EngineOpener open, int64_t ticks);
