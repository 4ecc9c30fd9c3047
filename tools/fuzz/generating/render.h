// Expressions as one Faust program, with the stimulus that gives its inputs and controls their
// values.
#pragma once

#include "interp/stimuli/stimulus_spec.h"
#include "semantics/base/number_text.h"
#include "tools/fuzz/generating/expression.h"

typedef struct {
    const char *text;
    StimulusSpec stimulus;
} Rendering;

// An output for each expression. Each has inputs and controls of its own, so that the compiler can
// share little between them, and an expression fails alone as it does in company.
Rendering render(Arena *arena, const Expression *const *expressions, size_t count, int64_t ticks);

NumberText literal_text(Kind kind, double value);
