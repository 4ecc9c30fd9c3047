// Names the operation that has made a difference of rounding audible.
#pragma once

#include "interp/compare/judging/evidence.h"
#include "interp/compare/verdict.h"

// For a `rounding` that is audible. With no culprit the remark is on the output; but it is NULL if
// the difference `is_only_tolerated`, since nothing then shows that rounding has made it.
const Remark *blame_rounding(Arena *arena, const Finding *finding, bool is_only_tolerated);
// The first of the ties that a finding has followed and that its output depends on.
const Remark *describe_tie(Arena *arena, const Finding *finding);
