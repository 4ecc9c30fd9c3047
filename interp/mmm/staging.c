#include "interp/mmm/staging.h"

#include "semantics/base/suggestion.h"

static Term *build(const Environment *environment, const Term *term);

static Value value_of_code(Term *code) {
    return (Value){VALUE_CODE, 0, .code = code};
}

static Forest *forest_of(const Environment *environment) {
    return &environment->evaluator->forest;
}

static Budget *budget_of(const Environment *environment) {
    return &environment->evaluator->machine.runtime.budget;
}

static Term *build_binder(const Environment *environment, const Term *binder) {
    Term *copy = mmm_term_like(forest_of(environment), binder);
    copy->name = arena_strdup(forest_of(environment)->context->arena, binder->name);
    *mmm_slot(environment, binder->address) = value_of_code(copy);
    return copy;
}

static Term *build_name(const Environment *environment, const Term *name) {
    const Term *binder = mmm_slot(environment, name->address)->code;
    return mmm_named(forest_of(environment), TERM_NAME, name->span, binder->name);
}

// Statements of the macro stage run in their turn, and leave no code.
static Term *build_parts(const Environment *environment, const Term *term) {
    Term *copy = mmm_term_like(forest_of(environment), term);
    copy->count = 0;
    for (uint32_t i = 0; i < term->count; i++) {
        const Term *part = term->parts[i];
        if (part->kind == TERM_MACRO) {
            mmm_evaluate(environment, part->parts[0]);
        } else {
            copy->parts[copy->count++] = build(environment, part);
        }
    }
    return copy;
}

// A lambda that is applied where it stands makes no closure: (λx.e)(a) is let x = a in e. Its state
// is then its caller's, so `x |> f(_, 1)` and `macro!(n)(x)` keep theirs from tick to tick.
static Term *build_call(const Environment *environment, const Term *term) {
    Term *call = build_parts(environment, term);
    const Term *lambda = call->parts[0];
    if (lambda->kind != TERM_LAMBDA || lambda->count != call->count) {
        return call;
    }
    Forest *forest = forest_of(environment);
    Term *block = mmm_term(forest, TERM_BLOCK, call->span, call->count, lambda->parts);
    for (uint32_t i = 0; i + 1 < call->count; i++) {
        Term *parts[] = {lambda->parts[i], call->parts[i + 1]};
        block->parts[i] = mmm_term(forest, TERM_LET, call->span, 2, parts);
    }
    return block;
}

static void *build_here(void *pass, const Term *term) {
    const Environment *environment = pass;
    switch (term->kind) {
    case TERM_BINDER: return build_binder(environment, term);
    case TERM_NAME: return build_name(environment, term);
    case TERM_CALL: return build_call(environment, term);
    case TERM_SPLICE: return mmm_evaluate(environment, term->parts[0]).code;
    default: return build_parts(environment, term);
    }
}

static Term *build(const Environment *environment, const Term *term) {
    DeepStack *stack = &environment->evaluator->stack;
    Budget *budget = budget_of(environment);
    Term *code = budget->failed ? NULL
                 : deep_stack_is_low(stack)
                     ? mmm_visit_deeper(stack, build_here, (void *)environment, term)
                     : build_here((void *)environment, term);
    budget->failed |= !code || forest_of(environment)->full;
    return budget->failed ? (Term *)term : code;
}

Value mmm_quote(const Environment *environment, const Term *term) {
    return value_of_code(build(environment, term));
}

static bool was_reported(const Context *context, Span span) {
    for (guint i = 0; i < context->diagnostics->len; i++) {
        const Diagnostic *diagnostic = context->diagnostics->pdata[i];
        if (diagnostic->span.source == span.source && diagnostic->span.start == span.start) {
            return true;
        }
    }
    return false;
}

// A literal has no taint, so an undefined operation that reaches one is reported at once.
static void report_taint(const Module *module, const Term *lift, Taint taint) {
    const Term *primitive = module->partials->pdata[taint_node(taint)];
    Context *context = module->context;
    if (context->diagnostics->len < MMM_MOST_ERRORS && !was_reported(context, primitive->span)) {
        Hazard hazard = taint_hazard(taint);
        Diagnostic *diagnostic =
            report(context, SEVERITY_HAZARD, hazard_code(hazard), primitive->span,
                   "%s, at the macro stage", hazard_effect(hazard));
        add_note(context, diagnostic, lift->span, "it reaches the program here");
    }
}

Value mmm_lift(const Environment *environment, const Term *lift, Value number) {
    if (number.taint) {
        report_taint(environment->evaluator->machine.runtime.module, lift, number.taint);
    }
    Term *code = mmm_number(forest_of(environment), lift->span, number.number);
    budget_of(environment)->failed |= forest_of(environment)->full;
    return value_of_code(code);
}

static const Term *entry_in_pattern(const Term *pattern, Suggestion *suggestion) {
    if (pattern->kind == TERM_BINDER) {
        suggestion_offer(suggestion, pattern->name);
        return g_str_equal(pattern->name, suggestion->wanted) ? pattern : NULL;
    }
    const Term *entry = NULL;
    for (uint32_t i = pattern->count; !entry && i-- > 0;) {
        entry = entry_in_pattern(pattern->parts[i], suggestion);
    }
    return entry;
}

// The last binder of the wanted name among the statements of `block`, or NULL.
static const Term *entry_in(const Term *block, Suggestion *suggestion) {
    const Term *entry = NULL;
    for (uint32_t i = block->count; !entry && i-- > 0;) {
        const Term *statement = block->parts[i];
        entry = term_is_definition(statement) ? entry_in_pattern(statement->parts[0], suggestion)
                                              : NULL;
    }
    return entry;
}

// The first `count` statements of `block`, followed by `more`.
static Term *extended(Forest *forest, const Term *block, size_t count, Term *const *more,
                      size_t more_count) {
    Term *longer = mmm_term(forest, TERM_BLOCK, block->span, count + more_count, NULL);
    for (size_t i = 0; i < longer->count; i++) {
        longer->parts[i] = i < count ? block->parts[i] : more[i - count];
    }
    return longer;
}

// A file that ends with a splice may leave it to that code to define `dsp`.
static Term *with_entry(Forest *forest, const Term *source, const Term *block) {
    Suggestion suggestion = {.wanted = "dsp"};
    const Term *entry = entry_in(block, &suggestion);
    if (!entry && block->count > 0 && term_last(source)->kind == TERM_SPLICE &&
        term_last(block)->kind == TERM_BLOCK) {
        const Term *spliced = term_last(block);
        entry = entry_in(spliced, &suggestion);
        block = extended(forest, block, block->count - 1, spliced->parts, spliced->count);
    }
    if (!entry) {
        report_error(forest->context, ERROR_UNDEFINED_NAME, block->span,
                     "the main stage defines no `dsp`, the function to run at each tick%s",
                     suggestion_text(&suggestion, forest->context->arena));
        return NULL;
    }
    Term *name = mmm_named(forest, TERM_NAME, entry->span, entry->name);
    return extended(forest, block, block->count, &name, 1);
}

Term *mmm_expand(const Module *module) {
    Evaluator evaluator = mmm_evaluator(module, "the macro stage");
    Term *block = mmm_run_top_level(&evaluator, mmm_quote).code;
    Runtime *runtime = &evaluator.machine.runtime;
    mmm_heap_clear(&runtime->heap);
    return runtime->budget.failed ? NULL
                                  : with_entry(&evaluator.forest, module->top->parts[0], block);
}
