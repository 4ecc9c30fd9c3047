#include "interp/mmm/budget.h"

// Operations and calls are what is counted. A call also pays a little for the length of its
// function, so that moving values about is not free.
enum { TERMS_PER_STEP = 32, STEPS_PER_SEGMENT = 256 };

void mmm_budget_renew(Budget *budget, Limit limit, const char *phase) {
    budget->limit = limit;
    budget->phase = phase;
    budget->left = context_limit(budget->context, limit);
}

bool mmm_budget_exceed(Budget *budget, Limit limit, Span span, const char *what) {
    if (!budget->failed) {
        report_limit(budget->context, limit, span, what);
    }
    budget->failed = true;
    return false;
}

void mmm_budget_deepen(Budget *budget, DeepStack *stack, Visitor visit, void *pass,
                       const Term *term) {
    if (budget_spend(budget, STEPS_PER_SEGMENT, term->span) &&
        !mmm_visit_deeper(stack, visit, pass, term)) {
        budget->failed = true;
    }
}

bool mmm_budget_enter(Budget *budget, const Function *callee, Span call) {
    if (++budget->depth > context_limit(budget->context, LIMIT_DEPTH)) {
        return mmm_budget_exceed(budget, LIMIT_DEPTH, call, "this recursion, perhaps endless,");
    }
    budget->failed = budget->failed || !check_deadline(budget->context);
    return budget_spend(budget, 1 + callee->term_count / TERMS_PER_STEP, call);
}
