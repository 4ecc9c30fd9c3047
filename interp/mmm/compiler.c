// Registers are a stack: each expression leaves its value in the first that was free.
#include "interp/mmm/emitter.h"
#include "interp/mmm/runtime.h"

typedef struct {
    Bytecode *bytecode;
    Context *context;
    Budget budget;
    DeepStack stack;
    GHashTable *prototypes; // from the bytes of a lambda and an instance to their Prototype
    GHashTable *constants;  // from the bytes of a kind and a number to 1 + their index
} Compiler;

typedef struct {
    Compiler *compiler;
    Emitter *emitter;
    int32_t *registers;    // of each local variable
    int32_t last_captured; // the highest register in scope that a closure may capture, or -1
} Scope;

static void compile(Scope *scope, const Term *term);
static void compile_function(Compiler *compiler, Prototype *prototype);

static Prototype *prototype_of(Compiler *compiler, const Term *lambda, const Layout *instance) {
    const void *pair[] = {lambda, instance};
    g_autoptr(GBytes) key = g_bytes_new(pair, sizeof pair);
    Prototype *prototype = g_hash_table_lookup(compiler->prototypes, key);
    if (prototype) {
        return prototype;
    }
    Arena *arena = compiler->context->arena;
    GPtrArray *prototypes = compiler->bytecode->prototypes;
    prototype = ARENA_NEW(arena, Prototype, 1);
    *prototype = (Prototype){lambda, instance, prototypes->len,
                             .code = arena_array(arena, sizeof(Instruction)),
                             .upvalues = arena_array(arena, sizeof(Upvalue))};
    g_ptr_array_add(prototypes, prototype);
    g_hash_table_insert(compiler->prototypes, g_steal_pointer(&key), prototype);
    return prototype;
}

// The function that the name of a `fn` means here.
static Prototype *prototype_named(Scope *scope, const Term *name) {
    Compiler *compiler = scope->compiler;
    const Layout *instance = scope->emitter->prototype->instance;
    compiler->budget.failed |=
        !mmm_enter_instance(compiler->bytecode->unit->layouts, name, &instance);
    return prototype_of(compiler, name->variable->definition, instance);
}

static int32_t push_constant(Scope *scope, Value value) {
    Compiler *compiler = scope->compiler;
    GArray *constants = compiler->bytecode->constants;
    double pair[] = {value.kind, value.kind == VALUE_NUMBER ? value.number : value.prototype};
    g_autoptr(GBytes) key = g_bytes_new(pair, sizeof pair);
    guint known = GPOINTER_TO_UINT(g_hash_table_lookup(compiler->constants, key));
    if (!known) {
        known = g_array_append_val(constants, value)->len;
        g_hash_table_insert(compiler->constants, g_steal_pointer(&key), GUINT_TO_POINTER(known));
    }
    return mmm_emit_push(scope->emitter, I_MOVECONST, (int32_t)known - 1, 0);
}

static void push_number(Scope *scope, double number) {
    Precision precision = scope->compiler->context->settings.precision;
    push_constant(scope, value_of_number(round_to(precision, number), 0));
}

static int32_t push_prototype(Scope *scope, const Prototype *prototype) {
    return push_constant(scope, (Value){VALUE_PROTOTYPE, 0, .prototype = prototype->index});
}

static void push_unit(Scope *scope) {
    mmm_emit_push(scope->emitter, I_TUPLE, 0, 0);
}

static void push_closure(Scope *scope, const Prototype *prototype) {
    int32_t target = push_prototype(scope, prototype);
    mmm_emit(scope->emitter, I_CLOSURE, target, target, 0);
}

static void compile_lambda(Scope *scope, const Term *lambda) {
    Prototype *prototype =
        prototype_of(scope->compiler, lambda, scope->emitter->prototype->instance);
    const GArray *captures = lambda->function->captures;
    for (guint i = 0; i < captures->len; i++) {
        Address from = g_array_index(captures, Capture, i).from;
        bool local = from.place == PLACE_LOCAL;
        Upvalue upvalue = {local, local ? scope->registers[from.index] : (int32_t)from.index};
        g_array_append_val(prototype->upvalues, upvalue);
    }
    push_closure(scope, prototype);
}

static void compile_name(Scope *scope, const Term *name) {
    int32_t index = (int32_t)name->address.index;
    if (name->variable->definition) {
        push_closure(scope, prototype_named(scope, name));
    } else if (name->address.place == PLACE_LOCAL) {
        mmm_emit_push(scope->emitter, I_MOVE, scope->registers[index], 0);
    } else {
        bool global = name->address.place == PLACE_GLOBAL;
        mmm_emit_push(scope->emitter, global ? I_GETGLOBAL : I_GETUPVALUE, index, 0);
    }
}

static void store(Scope *scope, Address address, int32_t value) {
    if (address.place == PLACE_LOCAL) {
        mmm_emit(scope->emitter, I_MOVE, scope->registers[address.index], value, 0);
    } else {
        Opcode opcode = address.place == PLACE_GLOBAL ? I_SETGLOBAL : I_SETUPVALUE;
        mmm_emit(scope->emitter, opcode, value, (int32_t)address.index, 0);
    }
}

// A local variable stays in the register that its value is computed in.
static void bind(Scope *scope, const Term *pattern, int32_t value) {
    for (uint32_t i = 0; i < pattern->count; i++) {
        bind(scope, pattern->parts[i], mmm_emit_push(scope->emitter, I_ELEMENT, value, (int32_t)i));
    }
    if (pattern->kind != TERM_BINDER) {
        return;
    }
    if (pattern->address.place == PLACE_GLOBAL) {
        store(scope, pattern->address, value);
        return;
    }
    scope->registers[pattern->address.index] = value;
    if (pattern->variable->captured) {
        scope->last_captured = MAX(scope->last_captured, value);
    }
}

// A recursive local has its register before its value, for the closure to capture.
static void compile_definition(Scope *scope, const Term *definition) {
    const Term *target = definition->parts[0];
    int32_t value = scope->emitter->top;
    bool global = target->kind == TERM_BINDER && target->address.place == PLACE_GLOBAL;
    if (definition->kind != TERM_LET && !global) {
        bind(scope, target, value);
        compile(scope, definition->parts[1]);
    } else if (definition->kind != TERM_FN) {
        compile(scope, definition->parts[1]);
        bind(scope, target, value);
    }
    if (global) {
        scope->emitter->top = value;
    }
}

// Leaves the local variables of a definition in registers, and nothing else.
static void compile_statement(Scope *scope, const Term *statement) {
    int32_t value = scope->emitter->top;
    if (term_is_definition(statement)) {
        compile_definition(scope, statement);
        return;
    }
    if (statement->kind == TERM_ASSIGN) {
        compile(scope, statement->parts[1]);
        store(scope, statement->parts[0]->address, value);
    } else {
        compile(scope, statement);
    }
    scope->emitter->top = value;
}

static void close_upvalues(Scope *scope, int32_t first) {
    if (scope->last_captured >= first) {
        mmm_emit(scope->emitter, I_CLOSE, first, scope->last_captured + 1 - first, 0);
    }
}

// Ends the scope of the registers from `first` on, leaving `result` in the first.
static void leave_scope(Scope *scope, int32_t first, int32_t result, int32_t outer_captured) {
    close_upvalues(scope, first);
    scope->last_captured = outer_captured;
    if (result != first) {
        mmm_emit(scope->emitter, I_MOVE, first, result, 0);
    }
    scope->emitter->top = first + 1;
}

static void compile_block(Scope *scope, const Term *block) {
    int32_t first = scope->emitter->top;
    int32_t outer_captured = scope->last_captured;
    bool has_value = block->count > 0 && !term_is_definition(term_last(block));
    for (uint32_t i = 0; i + has_value < block->count; i++) {
        compile_statement(scope, block->parts[i]);
    }
    if (has_value) {
        compile(scope, term_last(block));
    } else {
        push_unit(scope);
    }
    leave_scope(scope, first, scope->emitter->top - 1, outer_captured);
}

// Returns the register of the first.
static int32_t compile_parts(Scope *scope, const Term *term, uint32_t from) {
    int32_t first = scope->emitter->top;
    for (uint32_t i = from; i < term->count; i++) {
        compile(scope, term->parts[i]);
    }
    scope->emitter->top = first;
    return first;
}

// The callee's state lies within the caller's. That of a recursive call would have no end, so it
// is a store of its own, made when the call first happens.
static Opcode prepare_direct_call(Scope *scope, Prototype *callee) {
    Emitter *emitter = scope->emitter;
    if (!callee->lambda->function->stateful) {
        return I_CALL;
    }
    bool recursive = callee == emitter->prototype;
    if (!recursive) {
        compile_function(scope->compiler, callee);
    }
    mmm_shift_state(emitter, mmm_reserve_state(emitter, recursive ? 1 : callee->state_size));
    return recursive ? I_CALLREC : I_CALL;
}

static void compile_call(Scope *scope, const Term *call) {
    Emitter *emitter = scope->emitter;
    int32_t target = emitter->top;
    Prototype *callee = direct_callee(call) ? prototype_named(scope, call->parts[0]) : NULL;
    if (callee) {
        push_prototype(scope, callee);
    }
    compile_parts(scope, call, callee != NULL);
    Opcode opcode = callee ? prepare_direct_call(scope, callee) : I_CALLCLS;
    emitter->top = target;
    mmm_emit_push(emitter, opcode, (int32_t)call->count - 1, 1);
}

// Each arm leaves the state pointer where it found it.
static void compile_arm(Scope *scope, const Term *arm) {
    int64_t position = scope->emitter->position;
    if (arm) {
        compile(scope, arm);
    } else {
        push_unit(scope);
    }
    mmm_shift_state(scope->emitter, position);
    scope->emitter->top--;
}

static void compile_if(Scope *scope, const Term *term) {
    Emitter *emitter = scope->emitter;
    int32_t condition = emitter->top;
    compile(scope, term->parts[0]);
    size_t to_second = mmm_emit(emitter, I_JMPIFNEG, condition, 0, 0);
    compile_arm(scope, term->parts[1]);
    size_t to_end = mmm_emit(emitter, I_JMP, 0, 0, 0);
    mmm_land_jump(emitter, to_second);
    compile_arm(scope, term->count > 2 ? term->parts[2] : NULL);
    mmm_land_jump(emitter, to_end);
    mmm_emit(emitter, I_CHOSEN, condition, condition + 1, 0);
}

// `self` is read on entry, so it is still there when the result replaces it.
static void compile_feed(Scope *scope, const Term *feed, const Layout *layout) {
    Emitter *emitter = scope->emitter;
    int32_t self = emitter->top;
    int32_t outer_captured = scope->last_captured;
    int64_t position = mmm_reserve_state(emitter, layout->width);
    mmm_emit_get_state(emitter, layout, position);
    bind(scope, feed->parts[0], self);
    compile(scope, feed->parts[1]);
    mmm_emit_set_state(emitter, layout, position, self + 1);
    bool previous = scope->compiler->context->settings.self == SELF_PREVIOUS;
    leave_scope(scope, self, previous ? self : self + 1, outer_captured);
}

static void compile_mem(Scope *scope, const Term *mem, const Layout *layout) {
    Emitter *emitter = scope->emitter;
    int32_t value = emitter->top;
    compile(scope, mem->parts[0]);
    int64_t position = mmm_reserve_state(emitter, layout->width);
    mmm_emit_get_state(emitter, layout, position);
    mmm_emit_set_state(emitter, layout, position, value);
    leave_scope(scope, value, value + 1, scope->last_captured);
}

static void compile_delay(Scope *scope, const Term *delay, const Layout *layout) {
    Emitter *emitter = scope->emitter;
    int32_t value = compile_parts(scope, delay, 1);
    int64_t words = RING_HEADER + (int64_t)delay_length(delay);
    int64_t position = mmm_reserve_state(emitter, words * layout->width);
    emitter->top = value + 2;
    mmm_emit_delay(emitter, layout, position, words, value, value + 1);
    emitter->top = value + 1;
}

static void compile_stateful(Scope *scope, const Term *term,
                             void (*rule)(Scope *, const Term *, const Layout *)) {
    const Layout *layout = mmm_layout(scope->compiler->bytecode->unit->layouts, term->type,
                                      scope->emitter->prototype->instance, term->span);
    if (layout) {
        rule(scope, term, layout);
    } else {
        scope->compiler->budget.failed = true;
    }
}

static void compile_operation(Scope *scope, const Term *term) {
    Emitter *emitter = scope->emitter;
    int32_t first = compile_parts(scope, term, 0);
    int32_t count = (int32_t)term->count;
    switch (term->kind) {
    case TERM_TUPLE: mmm_emit_push(emitter, I_TUPLE, count, 0); break;
    case TERM_PROJECT: mmm_emit_push(emitter, I_ELEMENT, first, (int32_t)term->element); break;
    default: mmm_emit_push(emitter, I_PRIMITIVE, first, first + count - 1);
    }
}

static void *compile_here(void *pass, const Term *term) {
    Scope *scope = pass;
    switch (term->kind) {
    case TERM_NUMBER: push_number(scope, term->number); break;
    case TERM_NOW: mmm_emit_push(scope->emitter, I_NOW, 0, 0); break;
    case TERM_SAMPLE_RATE:
        push_number(scope, scope->compiler->context->settings.sample_rate);
        break;
    case TERM_NAME: compile_name(scope, term); break;
    case TERM_BLOCK: compile_block(scope, term); break;
    case TERM_LAMBDA: compile_lambda(scope, term); break;
    case TERM_CALL: compile_call(scope, term); break;
    case TERM_IF: compile_if(scope, term); break;
    case TERM_FEED: compile_stateful(scope, term, compile_feed); break;
    case TERM_MEM: compile_stateful(scope, term, compile_mem); break;
    case TERM_DELAY: compile_stateful(scope, term, compile_delay); break;
    case TERM_ASSIGN:
        compile_statement(scope, term);
        push_unit(scope);
        break;
    default: compile_operation(scope, term);
    }
    return scope;
}

static void compile(Scope *scope, const Term *term) {
    Compiler *compiler = scope->compiler;
    const Term *outer = scope->emitter->term;
    scope->emitter->term = term;
    if (deep_stack_is_low(&compiler->stack)) {
        mmm_budget_deepen(&compiler->budget, &compiler->stack, compile_here, scope, term);
    } else if (!compiler->budget.failed) {
        compile_here(scope, term);
    }
    scope->emitter->term = outer;
}

// Does nothing if it has been compiled.
static void compile_function(Compiler *compiler, Prototype *prototype) {
    const Term *lambda = prototype->lambda;
    if (prototype->code->len > 0) {
        return;
    }
    int32_t parameter_count = prototype->register_count = (int32_t)lambda->count - 1;
    int32_t *registers =
        ARENA_NEW(compiler->context->arena, int32_t, lambda->function->local_count);
    Emitter emitter = {&compiler->budget, prototype, lambda, parameter_count, 0};
    Scope scope = {compiler, &emitter, registers, -1};
    for (int32_t i = 0; i < parameter_count; i++) {
        bind(&scope, lambda->parts[i], i);
    }
    compile(&scope, term_last(lambda));
    mmm_shift_state(&emitter, 0);
    close_upvalues(&scope, 0);
    mmm_emit(&emitter, I_RETURN, emitter.top - 1, 1, 0);
}

static GHashTable *table_of_bytes(void) {
    return g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
}

Bytecode *mmm_compile(const Unit *unit) {
    Context *context = unit->module->context;
    Bytecode *bytecode = ARENA_NEW(context->arena, Bytecode, 1);
    *bytecode = (Bytecode){unit, arena_array(context->arena, sizeof(Value)),
                           arena_pointers(context->arena)};
    g_autoptr(GHashTable) prototypes = table_of_bytes();
    g_autoptr(GHashTable) constants = table_of_bytes();
    Compiler compiler = {bytecode,   context,  {.context = context}, deep_stack_new(context),
                         prototypes, constants};
    mmm_budget_renew(&compiler.budget, LIMIT_STEPS, "compiling to bytecode");
    prototype_of(&compiler, unit->module->top, NULL);
    for (guint i = 0; i < bytecode->prototypes->len && !compiler.budget.failed; i++) {
        compile_function(&compiler, bytecode->prototypes->pdata[i]);
    }
    return compiler.budget.failed ? NULL : bytecode;
}
