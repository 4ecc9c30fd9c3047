// Guesses at the weights with which the kernel's criteria may hold, and at how fast a loop grows.
// Nothing here is trusted.
#pragma once

#include "typing/kernel/linear.h"

// Both are a WeightGuesser (typing/kernel/settings_box.h).
bool guess_peak_weights(const LinearLoop *loop, const Interval *intervals, double *weights,
                        int64_t *work);
bool guess_energy_weights(const LinearLoop *loop, const Interval *intervals, double *weights,
                          int64_t *work);

// The logarithm of the factor by which the loop's signals grow in a tick, with each coefficient at
// the end of its interval that is further from 0. It is exact for a linear loop with short delays;
// a long delay is taken for a short one in a slower loop.
double guess_growth(const LinearLoop *loop, const Interval *intervals, int64_t *work);
