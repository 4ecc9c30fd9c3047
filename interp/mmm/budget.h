// The limits on running λmmm code, counted in the same way by all that run it.
#pragma once

#include "semantics/mmm/syntax.h"

typedef struct {
    Context *context;
    Limit limit;       // on the work: LIMIT_STEPS before the first tick, then LIMIT_WORK
    const char *phase; // what is being done, for a message
    int64_t left;
    int64_t depth;
    bool failed; // an error has been reported, and whatever is computed from now on is dropped
} Budget;

void mmm_budget_renew(Budget *budget, Limit limit, const char *phase);
// Reports the limit, unless the budget has already failed. Returns false.
bool mmm_budget_exceed(Budget *budget, Limit limit, Span span, const char *what);

// These return false once the budget has failed.
static inline bool budget_spend(Budget *budget, int64_t work, Span span) {
    budget->left -= work;
    return budget->left >= 0 ? !budget->failed
                             : mmm_budget_exceed(budget, budget->limit, span, budget->phase);
}

// mmm_visit_deeper, paid for: a loop of calls may straddle the end of a segment.
void mmm_budget_deepen(Budget *budget, DeepStack *stack, Visitor visit, void *pass,
                       const Term *term);

// Pair it with budget_leave, whatever it returns.
bool mmm_budget_enter(Budget *budget, const Function *callee, Span call);

static inline void budget_leave(Budget *budget) {
    budget->depth--;
}
