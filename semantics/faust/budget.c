#include "semantics/faust/budget.h"

enum { AUDIT_PERIOD = 4096, CALLERS_SHOWN = 5 };

Budget budget_new(Context *context, Arena *arena) {
    return (Budget){.context = context, .arena = arena, .stack = deep_stack_new(context)};
}

void budget_audit(Budget *budget, Span span) {
    Context *context = budget->context;
    int64_t allowed = context_limit(context, LIMIT_STEPS);
    bool too_long = budget->steps > allowed;
    bool too_large = arena_size(budget->arena) > (size_t)context_limit(context, LIMIT_MEMORY);
    if (!context_failed(context) && check_deadline(context) && (too_long || too_large)) {
        Limit limit = too_long ? LIMIT_STEPS : LIMIT_MEMORY;
        budget_note_callers(budget, report_limit(context, limit, span, "expanding this program"));
    }
    budget->next_audit = MIN(allowed, budget->steps + AUDIT_PERIOD);
}

static bool is_among(Span span, const Span *spans, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (spans[i].source == span.source && spans[i].start == span.start) {
            return true;
        }
    }
    return false;
}

void budget_note_callers(const Budget *budget, Diagnostic *diagnostic) {
    Span shown[CALLERS_SHOWN];
    size_t count = 0;
    const Origin *user = origin_in_user_code(budget->caller);
    for (const Origin *use = budget->caller; use; use = use->caller) {
        bool has_room = count < CALLERS_SHOWN;
        if (use->definition && (has_room || use == user) && !is_among(use->span, shown, count)) {
            add_note(budget->context, diagnostic, use->span, "expanded from `%s`", use->definition);
            if (has_room) {
                shown[count++] = use->span;
            }
        }
    }
}
