// Which differences an undefined operation excuses. That it reaches a sample is not enough: in a
// loop it reaches all later ones, though both sides may have given it the same value.
#pragma once

#include "interp/compare/judging/residual.h"

// Tries other results for the undefined operations that may have reached number `i`, and notes how
// far those that fit the samples before it move the output. Returns whether it learnt anything.
bool look_for_excuse(Residual *residual, size_t i);
// Whether what has been learnt so far excuses the difference at number `i`.
bool is_excused(const Residual *residual, size_t i);
// Whether an undefined operation reaches number `i`, other than the same one on both sides.
bool is_reached_on_one_side(const Residual *residual, size_t i);
// Whether a value that is undefined can change samples that it does not reach.
bool undefined_values_spread(const Graph *graph);
