#include "semantics/mmm/resolve.h"

#include "semantics/mmm/builtins.h"
#include "semantics/mmm/reader.h"

typedef struct Scope {
    struct Scope *outer, *inner;
    Function *function;
    GHashTable *captured; // from a Variable to 1 + its index among the captures
} Scope;

typedef struct Binding {
    Variable *variable;
    Scope *scope;
    struct Binding *shadowed;
    bool unfinished; // by a `letrec` whose value is being computed
} Binding;

typedef struct {
    Context *context;
    Module *module;
    Forest forest;
    DeepStack stack;
    Arena *scratch;
    GHashTable *visible; // from a name to its Binding
    GPtrArray *bindings; // those in scope, oldest first
    Scope *scope;
    int stage;
    const char *defining; // the name for the lambda that comes next
    bool failed;
} Resolver;

static Term *resolve(Resolver *resolver, const Term *term);

static bool stopped(const Resolver *resolver) {
    return resolver->failed || resolver->forest.full ||
           resolver->context->error_count >= MMM_MOST_ERRORS;
}

static void declare(Resolver *resolver, Term *binder, bool global) {
    Variable *variable = ARENA_NEW(resolver->context->arena, Variable, 1);
    variable->name = binder->name;
    variable->stage = resolver->stage > STAGE_MACRO ? STAGE_MAIN : STAGE_MACRO;
    variable->address = global ? (Address){PLACE_GLOBAL, resolver->module->global_count++}
                               : (Address){PLACE_LOCAL, resolver->scope->function->local_count++};
    binder->variable = variable;
    binder->address = variable->address;

    Binding *binding = ARENA_NEW(resolver->scratch, Binding, 1);
    *binding = (Binding){variable, resolver->scope,
                         g_hash_table_lookup(resolver->visible, binder->name), false};
    g_hash_table_insert(resolver->visible, (void *)binder->name, binding);
    g_ptr_array_add(resolver->bindings, binding);
}

static Term *declare_pattern(Resolver *resolver, const Term *pattern, bool global) {
    Term *copy = mmm_term_like(&resolver->forest, pattern);
    if (pattern->kind == TERM_BINDER) {
        declare(resolver, copy, global);
    }
    for (uint32_t i = 0; i < pattern->count; i++) {
        copy->parts[i] = declare_pattern(resolver, pattern->parts[i], global);
    }
    return copy;
}

static void forget_since(Resolver *resolver, guint mark) {
    while (resolver->bindings->len > mark) {
        Binding *binding = g_ptr_array_steal_index(resolver->bindings, resolver->bindings->len - 1);
        g_hash_table_insert(resolver->visible, (void *)binding->variable->name, binding->shadowed);
    }
}

static Address capture(Resolver *resolver, Scope *scope, Variable *variable, Address from) {
    GArray *captures = scope->function->captures;
    g_array_append_val(captures, ((Capture){variable, from}));
    g_hash_table_insert(scope->captured, variable, GUINT_TO_POINTER(captures->len));
    variable->captured = true;
    resolver->forest.count++; // captures can be quadratic in the text, so they count as terms
    return (Address){PLACE_CAPTURED, captures->len - 1};
}

// Each function between the variable's own and the current one captures it.
static Address address_of(Resolver *resolver, const Binding *binding) {
    Variable *variable = binding->variable;
    if (variable->address.place == PLACE_GLOBAL) {
        return variable->address;
    }
    Scope *scope = resolver->scope;
    while (scope != binding->scope && !g_hash_table_contains(scope->captured, variable)) {
        scope = scope->outer;
    }
    guint known = GPOINTER_TO_UINT(g_hash_table_lookup(scope->captured, variable));
    Address address = known ? (Address){PLACE_CAPTURED, known - 1} : variable->address;
    while (scope != resolver->scope) {
        scope = scope->inner;
        address = capture(resolver, scope, variable, address);
    }
    return address;
}

static const char *suggestion_for(const Resolver *resolver, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (guint i = resolver->bindings->len; i-- > 0;) {
        const Binding *binding = resolver->bindings->pdata[i];
        suggestion_offer(&suggestion, binding->variable->name);
    }
    mmm_offer_builtins(&suggestion);
    return suggestion_text(&suggestion, resolver->context->arena);
}

static void report_undefined(const Resolver *resolver, const Term *name) {
    Context *context = resolver->context;
    const char *features = mmm_foreign_features(name->name);
    if (resolver->module->stage == STAGE_MAIN) {
        report_error(context, ERROR_TYPE, name->span,
                     "code that uses `%s` is spliced outside that variable's scope", name->name);
    } else if (features) {
        mmm_report_unsupported(context, name->span, features);
    } else if (g_str_equal(name->name, "self")) {
        report_error(context, ERROR_TYPE, name->span,
                     "`self` is the last result of a function, and this is outside any");
    } else {
        report_error(context, ERROR_UNDEFINED_NAME, name->span, "`%s` is not defined here%s",
                     name->name, suggestion_for(resolver, name->name));
    }
}

static Term *resolve_variable(Resolver *resolver, const Term *name) {
    Term *copy = mmm_term_like(&resolver->forest, name);
    const Binding *binding = g_hash_table_lookup(resolver->visible, name->name);
    if (!binding) {
        report_undefined(resolver, name);
    } else if (binding->unfinished) {
        report_error(resolver->context, ERROR_TYPE, name->span,
                     "`%s` can refer to itself only if it is defined as a lambda", name->name);
    } else {
        copy->variable = binding->variable;
        copy->address = address_of(resolver, binding);
    }
    return copy;
}

// Expansion leaves no name of a built-in function, so only the source has them.
static const Builtin *builtin_of(const Resolver *resolver, const Term *term) {
    bool is_free = resolver->module->stage == STAGE_MACRO && term->kind == TERM_NAME &&
                   !g_hash_table_lookup(resolver->visible, term->name);
    return is_free ? mmm_builtin_named(term->name) : NULL;
}

// As a value, `sin` is `sin(_)`.
static Term *resolve_name(Resolver *resolver, const Term *name) {
    const Builtin *builtin = builtin_of(resolver, name);
    if (!builtin) {
        return resolve_variable(resolver, name);
    }
    Forest *forest = &resolver->forest;
    Term *call = mmm_term(forest, TERM_CALL, name->span, 1 + mmm_builtin_arity(builtin), NULL);
    call->parts[0] = mmm_term_like(forest, name);
    for (uint32_t i = 1; i < call->count; i++) {
        call->parts[i] = mmm_term(forest, TERM_HOLE, name->span, 0, NULL);
    }
    return resolve(resolver, mmm_abstract_holes(forest, call));
}

static Term *resolve_parts(Resolver *resolver, const Term *term) {
    Term *copy = mmm_term_like(&resolver->forest, term);
    for (uint32_t i = 0; i < term->count; i++) {
        copy->parts[i] = resolve(resolver, term->parts[i]);
    }
    return copy;
}

static bool is_running(const Resolver *resolver) {
    return resolver->stage == (int)resolver->module->stage;
}

static Term *with_site(Resolver *resolver, Term *term, bool stateful) {
    if (is_running(resolver)) {
        term->site = resolver->scope->function->site_count++;
        resolver->scope->function->stateful |= stateful;
    }
    return term;
}

static Term *resolve_call(Resolver *resolver, const Term *call) {
    const Builtin *builtin = builtin_of(resolver, call->parts[0]);
    if (builtin && mmm_builtin_arity(builtin) == call->count - 1) {
        Span span = call->parts[0]->span;
        return resolve(resolver,
                       mmm_builtin_call(&resolver->forest, builtin, span, call->parts + 1));
    }
    Term *copy = resolve_parts(resolver, call);
    const Term *callee = direct_callee(copy);
    return callee && callee->function ? with_site(resolver, copy, callee->function->stateful)
                                      : copy;
}

static Term *resolve_primitive(Resolver *resolver, const Term *primitive) {
    Term *copy = resolve_parts(resolver, primitive);
    if (operator_of(copy->op)->hazard != HAZARD_NONE) {
        copy->site = resolver->module->partials->len;
        g_ptr_array_add(resolver->module->partials, copy);
    }
    return copy;
}

// The last part of a lambda or a feed is in the scope of the others.
static void resolve_abstraction(Resolver *resolver, const Term *term, Term *copy) {
    guint mark = resolver->bindings->len;
    for (uint32_t i = 0; i + 1 < term->count; i++) {
        copy->parts[i] = declare_pattern(resolver, term->parts[i], false);
    }
    copy->parts[term->count - 1] = resolve(resolver, term_last(term));
    forget_since(resolver, mark);
}

static Function *enter_function(Resolver *resolver, const char *name) {
    Arena *arena = resolver->context->arena;
    Function *function = ARENA_NEW(arena, Function, 1);
    *function = (Function){.name = name, .captures = arena_array(arena, sizeof(Capture))};
    Scope *scope = ARENA_NEW(resolver->scratch, Scope, 1);
    *scope = (Scope){resolver->scope, NULL, function, arena_table(resolver->scratch, NULL, NULL)};
    if (resolver->scope) {
        resolver->scope->inner = scope;
    }
    resolver->scope = scope;
    return function;
}

// `named` is the variable whose calls enter this lambda directly, or NULL.
static Term *resolve_lambda(Resolver *resolver, const Term *lambda, Variable *named) {
    Term *copy = mmm_term_like(&resolver->forest, lambda);
    Scope *outer = resolver->scope;
    if (is_running(resolver)) {
        copy->function = enter_function(resolver, resolver->defining);
    }
    if (named) {
        named->definition = copy;
    }
    resolver->defining = NULL;
    resolve_abstraction(resolver, lambda, copy);
    resolver->scope = outer;
    return copy;
}

static Term *resolve_feed(Resolver *resolver, const Term *feed) {
    Term *copy = with_site(resolver, mmm_term_like(&resolver->forest, feed), true);
    resolve_abstraction(resolver, feed, copy);
    return copy;
}

static Term *resolve_value(Resolver *resolver, const Term *definition) {
    const Term *target = definition->parts[0];
    const Term *value = definition->parts[1];
    bool names_lambda = target->kind == TERM_BINDER && value->kind == TERM_LAMBDA;
    resolver->defining = names_lambda ? target->name : NULL;
    return resolve(resolver, value);
}

static Term *resolve_let(Resolver *resolver, const Term *let, bool global) {
    Term *copy = mmm_term_like(&resolver->forest, let);
    copy->parts[1] = resolve_value(resolver, let);
    copy->parts[0] = declare_pattern(resolver, let->parts[0], global);
    return copy;
}

// Below the top level, `fn` is `letrec`.
static Term *resolve_recursive(Resolver *resolver, const Term *definition, bool global) {
    Term *copy = mmm_term_like(&resolver->forest, definition);
    copy->parts[0] = declare_pattern(resolver, definition->parts[0], global);
    Binding *binding = resolver->bindings->pdata[resolver->bindings->len - 1];
    if (global && definition->kind == TERM_FN) {
        resolver->defining = binding->variable->name;
        copy->parts[1] = resolve_lambda(resolver, definition->parts[1], binding->variable);
        return copy;
    }
    binding->variable->recursive = true;
    binding->unfinished = definition->parts[1]->kind != TERM_LAMBDA;
    copy->parts[1] = resolve_value(resolver, definition);
    binding->unfinished = false;
    return copy;
}

static Term *resolve_assignment(Resolver *resolver, const Term *assignment) {
    Term *copy = mmm_term_like(&resolver->forest, assignment);
    copy->parts[0] = resolve_variable(resolver, assignment->parts[0]);
    copy->parts[1] = resolve(resolver, assignment->parts[1]);
    if (copy->parts[0]->variable) {
        copy->parts[0]->variable->assigned = true;
    }
    return copy;
}

static Term *resolve_statement(Resolver *resolver, const Term *statement, bool global);

static Term *resolve_shifted(Resolver *resolver, const Term *term, int shift) {
    Term *copy = mmm_term_like(&resolver->forest, term);
    resolver->stage += shift;
    copy->parts[0] = resolve_statement(resolver, term->parts[0], term->kind == TERM_MACRO);
    resolver->stage -= shift;
    return copy;
}

static Term *resolve_statement(Resolver *resolver, const Term *statement, bool global) {
    switch (statement->kind) {
    case TERM_LET: return resolve_let(resolver, statement, global);
    case TERM_LETREC:
    case TERM_FN: return resolve_recursive(resolver, statement, global);
    default: return resolve(resolver, statement);
    }
}

static Term *resolve_block(Resolver *resolver, const Term *block, bool global) {
    Term *copy = mmm_term_like(&resolver->forest, block);
    guint mark = resolver->bindings->len;
    for (uint32_t i = 0; i < block->count && !stopped(resolver); i++) {
        copy->parts[i] = resolve_statement(resolver, block->parts[i], global);
    }
    forget_since(resolver, mark);
    return copy;
}

static Term *copy_of(const Term *written, Term *copy) {
    if (copy) {
        copy->written = copy->kind == written->kind ? (Term *)written : NULL;
    }
    return copy;
}

static void *resolve_here(void *pass, const Term *term) {
    Resolver *resolver = pass;
    resolver->scope->function->term_count++;
    switch (term->kind) {
    case TERM_NAME: return resolve_name(resolver, term);
    case TERM_PRIMITIVE: return copy_of(term, resolve_primitive(resolver, term));
    case TERM_BLOCK: return resolve_block(resolver, term, false);
    case TERM_ASSIGN: return resolve_assignment(resolver, term);
    case TERM_LAMBDA: return resolve_lambda(resolver, term, NULL);
    case TERM_CALL: return copy_of(term, resolve_call(resolver, term));
    case TERM_FEED: return resolve_feed(resolver, term);
    case TERM_MEM:
    case TERM_DELAY: return with_site(resolver, resolve_parts(resolver, term), true);
    case TERM_QUOTE: return resolve_shifted(resolver, term, 1);
    case TERM_SPLICE:
    case TERM_MACRO: return resolve_shifted(resolver, term, -1);
    case TERM_HOLE:
        report_error(resolver->context, ERROR_SYNTAX, term->span,
                     "`_` stands only for an argument of a call or an operand of an operator");
        return NULL;
    default: return resolve_parts(resolver, term);
    }
}

static Term *resolve(Resolver *resolver, const Term *term) {
    Term *copy = stopped(resolver) ? NULL
                 : deep_stack_is_low(&resolver->stack)
                     ? mmm_visit_deeper(&resolver->stack, resolve_here, resolver, term)
                     : resolve_here(resolver, term);
    resolver->failed |= !copy;
    return copy ? copy : mmm_number(&resolver->forest, term->span, 0);
}

Module *mmm_resolve(Context *context, const Term *program, Stage running) {
    g_autoptr(Arena) scratch = arena_new();
    Module *module = ARENA_NEW(context->arena, Module, 1);
    *module = (Module){context, running, .partials = arena_pointers(context->arena)};
    Resolver resolver = {.context = context,
                         .module = module,
                         .forest = {.context = context},
                         .stack = deep_stack_new(context),
                         .scratch = scratch,
                         .visible = arena_table(scratch, NULL, NULL),
                         .bindings = arena_pointers(scratch),
                         .stage = STAGE_MAIN};
    module->top = mmm_term(&resolver.forest, TERM_LAMBDA, program->span, 1, NULL);
    module->top->function = enter_function(&resolver, NULL);
    module->top->parts[0] = resolve_block(&resolver, program, true);
    return stopped(&resolver) ? NULL : module;
}
