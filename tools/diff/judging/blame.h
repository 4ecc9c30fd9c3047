// Names the operation that has made a difference of rounding audible.
#pragma once

#include "tools/diff/judging/evidence.h"
#include "tools/diff/verdict.h"

// For a `rounding` that has an `audible_at`.
const Remark *blame_rounding(Arena *arena, const Finding *finding);
// The first of the ties that a finding has followed.
const Remark *describe_tie(Arena *arena, const Finding *finding);
