// How large the differences of one output are, and where they can be heard.
#pragma once

#include "interp/compare/judging/residual.h"

// Sets the finding's `largest`, `largest_in_error`, `error_db` and `audible`, from its samples.
void measure_audibility(const Residual *residual, Finding *finding);

// The factor by which an error passes both thresholds of request. `share` is its RMS against the
// signal's, `size` its RMS, and `least_size` the threshold for that.
double audible_margin(double share, double size, double least_size);

// -120 dB of full scale.
#define AUDIBLE_SIZE 1e-6
