#include "interp/mmm/rules.h"

#include "interp/mmm/staging.h"

static const Value UNIT = {.kind = VALUE_TUPLE};
static const Value NOTHING = {.kind = VALUE_ZERO}; // what a rule gives after an error

static Runtime *runtime_of(const Environment *environment) {
    return &environment->evaluator->machine.runtime;
}

static bool failed(const Environment *environment) {
    return runtime_of(environment)->budget.failed;
}

// No rule applies to `term`. Typing promises that this never happens.
static Value stuck(const Environment *environment, const Term *term) {
    Budget *budget = &runtime_of(environment)->budget;
    if (!budget->failed) {
        report_error(budget->context, ERROR_ENGINES_DIFFER, term->span,
                     "evaluation is stuck here, although the program is well typed");
    }
    budget->failed = true;
    return NOTHING;
}

static Value new_object(const Environment *environment, ValueKind kind, size_t count, Span span) {
    Object *object = mmm_allocate(runtime_of(environment), count, span);
    return object ? value_of_object(kind, object) : NOTHING;
}

static Value evaluate_number(const Environment *environment, const Term *term) {
    Value value = mmm_evaluate(environment, term);
    return value.kind == VALUE_ZERO || value.kind == VALUE_NUMBER ? value
                                                                  : stuck(environment, term);
}

static Value element_of(const Environment *environment, const Term *term, Value tuple,
                        size_t index) {
    bool has_element = tuple.kind == VALUE_TUPLE && tuple.object && index < tuple.object->count;
    return has_element || tuple.kind == VALUE_ZERO ? value_element(tuple, index)
                                                   : stuck(environment, term);
}

Value *mmm_slot(const Environment *environment, Address address) {
    switch (address.place) {
    case PLACE_GLOBAL: return &runtime_of(environment)->globals->values[address.index];
    case PLACE_LOCAL: return &environment->locals[address.index];
    default: return (Value *)&environment->captured[address.index];
    }
}

// Where the value of a name or a binder is.
static Value *variable_of(const Environment *environment, const Term *name) {
    Value *slot = mmm_slot(environment, name->address);
    return slot->kind == VALUE_CELL ? slot->object->values : slot;
}

// Eⁿ, x ↦ v, for each x of the pattern.
static void bind(const Environment *environment, const Term *pattern, Value value) {
    for (uint32_t i = 0; i < pattern->count; i++) {
        bind(environment, pattern->parts[i], element_of(environment, pattern, value, i));
    }
    if (pattern->kind != TERM_BINDER) {
        return;
    }
    if (pattern->variable->captured && variable_is_shared(pattern->variable)) {
        *mmm_slot(environment, pattern->address) =
            new_object(environment, VALUE_CELL, 1, pattern->span);
    }
    *variable_of(environment, pattern) = value;
}

// E-LAM: Eⁿ ⊢ λx.e ⇓ cls(λx.e, Eⁿ). The closure has a state of its own, with no past.
static Value e_lam(const Environment *environment, const Term *lambda) {
    const GArray *captures = lambda->function->captures;
    size_t count = captures->len + lambda->function->site_count;
    Value closure = new_object(environment, VALUE_CLOSURE, count, lambda->span);
    if (failed(environment)) {
        return NOTHING;
    }
    closure.object->function = lambda;
    for (guint i = 0; i < captures->len; i++) {
        closure.object->values[i] =
            *mmm_slot(environment, g_array_index(captures, Capture, i).from);
    }
    return closure;
}

// The name of a `fn` stands for its lambda, so as a value it makes a new closure.
static Value e_var(const Environment *environment, const Term *name) {
    const Term *lambda = name->variable->definition;
    return lambda ? e_lam(environment, lambda) : *variable_of(environment, name);
}

// `count` zeros that count against the memory limit. Returns NULL when the budget fails.
static Value *open_frame(Runtime *runtime, size_t count, Span span) {
    if (!mmm_has_room(runtime, count * sizeof(Value), span)) {
        return NULL;
    }
    runtime->frame_bytes += count * sizeof(Value);
    return g_new0(Value, MAX(count, 1));
}

static void close_frame(Runtime *runtime, Value *frame, size_t count) {
    runtime->frame_bytes -= frame ? count * sizeof(Value) : 0;
    g_free(frame);
}

// Ec, xc ↦ v ⊢ ec ⇓ result, where `callee` has Ec and awaits its locals.
static Value enter(Environment callee, const Term *lambda, const Value *arguments, Span call) {
    Runtime *runtime = runtime_of(&callee);
    size_t count = lambda->function->local_count;
    Value result = NOTHING;
    if (mmm_budget_enter(&runtime->budget, lambda->function, call) &&
        (callee.locals = open_frame(runtime, count, call))) {
        for (uint32_t i = 0; i + 1 < lambda->count; i++) {
            bind(&callee, lambda->parts[i], arguments[i]);
        }
        result = mmm_evaluate(&callee, term_last(lambda));
        close_frame(runtime, callee.locals, count);
    }
    budget_leave(&runtime->budget);
    return result;
}

// A closure runs on its own state, whoever calls it.
static Value enter_closure(Evaluator *evaluator, Object *closure, const Value *arguments,
                           Span call) {
    const Term *lambda = closure->function;
    Value *state = closure->values + lambda->function->captures->len;
    return enter((Environment){evaluator, NULL, closure->values, state}, lambda, arguments, call);
}

// A function with such a site is stateful, and so is given a state.
static Value *state_of(const Environment *environment, const Term *site) {
    g_assert(environment->state);
    return &environment->state[site->site];
}

// The object that a site keeps, made when it is first needed; NULL when the budget fails.
static Object *state_at(const Environment *environment, const Term *site, size_t count) {
    Value *slot = state_of(environment, site);
    if (slot->kind == VALUE_ZERO) {
        *slot = new_object(environment, VALUE_STATE, count, site->span);
    }
    return slot->object;
}

// A direct call runs on a part of its caller's state.
static Value enter_directly(const Environment *environment, const Term *call,
                            const Value *arguments) {
    const Term *lambda = direct_callee(call);
    const Function *function = lambda->function;
    Object *state = function->stateful ? state_at(environment, call, function->site_count) : NULL;
    Environment callee = {environment->evaluator, .state = state ? state->values : NULL};
    return enter(callee, lambda, arguments, call->span);
}

// E-APP: e1 ⇓ cls(λxc.ec, Ec), e2 ⇓ v2 and Ec, xc ↦ v2 ⊢ ec ⇓ v give e1 e2 ⇓ v.
static Value e_app(const Environment *environment, const Term *call) {
    Value *parts = open_frame(runtime_of(environment), call->count, call->span);
    bool direct = direct_callee(call);
    for (uint32_t i = direct; parts && i < call->count; i++) {
        parts[i] = mmm_evaluate(environment, call->parts[i]);
    }
    Value result = NOTHING;
    if (parts && direct) {
        result = enter_directly(environment, call, parts + 1);
    } else if (parts && parts[0].kind == VALUE_CLOSURE &&
               ((const Term *)parts[0].object->function)->count == call->count) {
        result = enter_closure(environment->evaluator, parts[0].object, parts + 1, call->span);
    } else {
        stuck(environment, call);
    }
    close_frame(runtime_of(environment), parts, call->count);
    return result;
}

// E-IFTRUE: ec ⇓ n, n > 0 and et ⇓ v give if (ec) et else ee ⇓ v. E-IFFALSE: otherwise, ee ⇓ v.
static Value e_if(const Environment *environment, const Term *term) {
    Value condition = evaluate_number(environment, term->parts[0]);
    uint32_t arm = condition.number > 0 ? 1 : 2;
    Value value = arm < term->count ? mmm_evaluate(environment, term->parts[arm]) : UNIT;
    return value_tainted(value, condition.taint);
}

// E-FEED: Eⁿ⁻¹ ⊢ e ⇓ v1 and Eⁿ, x ↦ v1 ⊢ e ⇓ v2 give feed x.e ⇓ v1; later mimium gives v2.
static Value e_feed(const Environment *environment, const Term *feed) {
    Value v1 = *state_of(environment, feed);
    bind(environment, feed->parts[0], v1);
    Value v2 = mmm_evaluate(environment, feed->parts[1]);
    *state_of(environment, feed) = v2;
    return runtime_of(environment)->module->context->settings.self == SELF_PREVIOUS ? v1 : v2;
}

// Eⁿ⁻¹ ⊢ e ⇓ v gives Eⁿ ⊢ mem e ⇓ v.
static Value e_mem(const Environment *environment, const Term *mem) {
    Value present = mmm_evaluate(environment, mem->parts[0]);
    Value past = *state_of(environment, mem);
    *state_of(environment, mem) = present;
    return past;
}

// E-DELAY: e1 ⇓ v1, v1 < n and Eⁿ⁻ᵛ¹ ⊢ e2 ⇓ v2 give delay n e1 e2 ⇓ v2. There the time comes first.
static Value e_delay(const Environment *environment, const Term *delay) {
    Value present = mmm_evaluate(environment, delay->parts[1]);
    Value time = evaluate_number(environment, delay->parts[2]);
    size_t length = delay_length(delay);
    Object *past = state_at(environment, delay, length);
    if (!past) {
        return NOTHING;
    }
    size_t n = past->position++;
    size_t age = delay_age(length, time.number);
    past->values[n % length] = present;
    return value_tainted(age > n ? NOTHING : past->values[(n - age) % length], time.taint);
}

static Value e_let(const Environment *environment, const Term *let) {
    bind(environment, let->parts[0], mmm_evaluate(environment, let->parts[1]));
    return UNIT;
}

static Value e_assign(const Environment *environment, const Term *assignment) {
    Value value = mmm_evaluate(environment, assignment->parts[1]);
    *variable_of(environment, assignment->parts[0]) = value;
    return UNIT;
}

// fix x.e: x exists, for e to capture, before it has its value. A `fn` needs none: see e_var.
static Value e_fix(const Environment *environment, const Term *definition) {
    if (definition->parts[0]->variable->definition) {
        return UNIT;
    }
    bind(environment, definition->parts[0], NOTHING);
    return e_assign(environment, definition);
}

static Value e_block(const Environment *environment, const Term *block) {
    Value value = UNIT;
    for (uint32_t i = 0; i < block->count; i++) {
        value = mmm_evaluate(environment, block->parts[i]);
    }
    return value;
}

static Value e_tuple(const Environment *environment, const Term *term) {
    Value tuple =
        term->count ? new_object(environment, VALUE_TUPLE, term->count, term->span) : UNIT;
    for (uint32_t i = 0; tuple.object && i < term->count; i++) {
        tuple.object->values[i] = mmm_evaluate(environment, term->parts[i]);
    }
    return tuple;
}

static Value e_project(const Environment *environment, const Term *term) {
    return element_of(environment, term, mmm_evaluate(environment, term->parts[0]), term->element);
}

static Value e_primitive(const Environment *environment, const Term *term) {
    Value a = evaluate_number(environment, term->parts[0]);
    Value b = term->count > 1 ? evaluate_number(environment, term->parts[1]) : a;
    return mmm_operate(runtime_of(environment), term, a, b);
}

static Value apply_rule(const Environment *environment, const Term *term) {
    const Runtime *runtime = runtime_of(environment);
    const Settings *settings = &runtime->module->context->settings;
    switch (term->kind) {
    case TERM_NUMBER: return mmm_constant(runtime, term->number);
    case TERM_NOW: return mmm_constant(runtime, runtime->now);
    case TERM_SAMPLE_RATE: return mmm_constant(runtime, settings->sample_rate);
    case TERM_NAME: return e_var(environment, term);
    case TERM_TUPLE: return e_tuple(environment, term);
    case TERM_PROJECT: return e_project(environment, term);
    case TERM_PRIMITIVE: return e_primitive(environment, term);
    case TERM_BLOCK: return e_block(environment, term);
    case TERM_LET: return e_let(environment, term);
    case TERM_LETREC:
    case TERM_FN: return e_fix(environment, term);
    case TERM_ASSIGN: return e_assign(environment, term);
    case TERM_LAMBDA: return e_lam(environment, term);
    case TERM_CALL: return e_app(environment, term);
    case TERM_IF: return e_if(environment, term);
    case TERM_FEED: return e_feed(environment, term);
    case TERM_MEM: return e_mem(environment, term);
    case TERM_DELAY: return e_delay(environment, term);
    case TERM_QUOTE: return mmm_quote(environment, term->parts[0]);
    case TERM_LIFT:
        return mmm_lift(environment, term, evaluate_number(environment, term->parts[0]));
    default: return stuck(environment, term);
    }
}

typedef struct {
    const Environment *environment;
    Value value;
} Judgement;

static void *judge(void *pass, const Term *term) {
    Judgement *judgement = pass;
    judgement->value = apply_rule(judgement->environment, term);
    return judgement;
}

Value mmm_evaluate(const Environment *environment, const Term *term) {
    DeepStack *stack = &environment->evaluator->stack;
    if (failed(environment)) {
        return NOTHING;
    }
    if (!deep_stack_is_low(stack)) {
        return apply_rule(environment, term);
    }
    Judgement judgement = {environment, NOTHING};
    mmm_budget_deepen(&runtime_of(environment)->budget, stack, judge, &judgement, term);
    return judgement.value;
}

Value mmm_run_top_level(Evaluator *evaluator, Value (*body)(const Environment *, const Term *)) {
    Runtime *runtime = &evaluator->machine.runtime;
    const Term *top = runtime->module->top;
    const Function *function = top->function;
    Object *frame = mmm_allocate(runtime, function->local_count + function->site_count, top->span);
    if (!frame) {
        return NOTHING;
    }
    evaluator->stack = deep_stack_new(runtime->module->context);
    Environment environment = {evaluator, frame->values, NULL,
                               frame->values + function->local_count};
    return body(&environment, top->parts[0]);
}

static Value start(Machine *machine) {
    return mmm_run_top_level((Evaluator *)machine, mmm_evaluate);
}

static Value apply(Machine *machine, Value closure, const Value *arguments) {
    Evaluator *evaluator = (Evaluator *)machine;
    const Term *lambda = closure.object->function;
    evaluator->stack = deep_stack_new(machine->runtime.module->context);
    return enter_closure(evaluator, closure.object, arguments, lambda->span);
}

Evaluator mmm_evaluator(const Module *module, const char *phase) {
    return (Evaluator){.machine = {mmm_runtime(module, phase), start, apply},
                       .forest = {.context = module->context}};
}
