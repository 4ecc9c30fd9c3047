// What one pass over a Faust program may spend, and the memory that it works in.
#pragma once

#include "semantics/base/deep_stack.h"

typedef struct {
    Context *context;
    Arena *arena;
    DeepStack stack;
    int64_t steps;
    int64_t next_audit;
    const Origin *caller; // the innermost use of a definition that is being expanded
} Budget;

Budget budget_new(Context *context, Arena *arena);

// Reports a limit if the steps or the memory have passed one, and the deadline.
void budget_audit(Budget *budget, Span span);

// False once any error has been reported: the pass must then unwind.
static inline bool budget_spend(Budget *budget, int64_t steps, Span span) {
    budget->steps += steps;
    if (budget->steps > budget->next_audit) {
        budget_audit(budget, span);
    }
    return !context_failed(budget->context);
}

// Adds notes on the definitions that are being expanded, innermost first.
void budget_note_callers(const Budget *budget, Diagnostic *diagnostic);
