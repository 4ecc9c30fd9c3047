#include "interp/mmm/runtime.h"

static const char STATE[] = "the state of this program";

Runtime mmm_runtime(const Module *module, const char *phase) {
    Runtime runtime = {.module = module, .budget = {.context = module->context}};
    mmm_budget_renew(&runtime.budget, LIMIT_STEPS, phase);
    runtime.globals = mmm_allocate(&runtime, module->global_count, module->top->span);
    return runtime;
}

bool mmm_has_room(Runtime *runtime, size_t bytes, Span span) {
    size_t limit = context_limit(runtime->module->context, LIMIT_MEMORY);
    return runtime->heap.bytes + runtime->frame_bytes + bytes <= limit
               ? !runtime->budget.failed
               : mmm_budget_exceed(&runtime->budget, LIMIT_MEMORY, span, STATE);
}

Object *mmm_allocate(Runtime *runtime, size_t count, Span span) {
    bool allowed = mmm_has_room(runtime, object_bytes(count), span);
    Object *object = allowed ? mmm_heap_add(&runtime->heap, count) : NULL;
    if (!object) {
        mmm_budget_exceed(&runtime->budget, LIMIT_MEMORY, span, STATE);
    }
    return object;
}

Value mmm_constant(const Runtime *runtime, double number) {
    return value_of_number(round_to(runtime->module->context->settings.precision, number), 0);
}

Value mmm_operate(Runtime *runtime, const Term *primitive, Value a, Value b) {
    Op op = primitive->op;
    budget_spend(&runtime->budget, 1, primitive->span);
    Value result = mmm_constant(runtime, operator_apply(op, KIND_FLOAT, a.number, b.number));
    result.taint = taint_merge(a.taint, b.taint);
    if (!operator_is_undefined(op, a.number, b.number)) {
        return result;
    }
    uint32_t node = runtime->blame ? runtime->blame[primitive->site] : primitive->site;
    return value_tainted(result, taint_new(operator_of(op)->hazard, node, runtime->tick));
}
