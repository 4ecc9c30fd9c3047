// Names and their scopes.
#include "semantics/faust/expand/expander.h"

#include "semantics/faust/wires.h"

#include <string.h>

// Passing this many scopes and parameters counts as one step.
enum { NAMES_PER_STEP = 32 };

// Like the clocks, these have names that are predefined but not reserved.
static const Op PREDEFINED[] = {OP_ROUND, OP_UP, OP_DOWN, OP_VECTORIZE, OP_SERIALIZE};

static Environment *environment_new(Expander *expander, uint32_t count, Environment *parent) {
    Environment *environment =
        arena_alloc(expander->budget.arena, sizeof(Environment) + count * sizeof(Binding));
    environment->parent = parent;
    environment->count = count;
    expander->budget.steps += count;
    return environment;
}

Environment *environment_of_block(Expander *expander, const Block *block, Environment *parent) {
    Environment *environment = environment_new(expander, block->count, parent);
    environment->block = block;
    return environment;
}

Environment *environment_of_parameters(Expander *expander, const char *const *names, uint32_t count,
                                       Environment *parent) {
    Environment *environment = environment_new(expander, count, parent);
    environment->parameters = names;
    return environment;
}

Environment *environment_of_file(Expander *expander, const Block *file) {
    Environment *environment = g_hash_table_lookup(expander->files, file);
    const Block *block = environment ? NULL : libraries_resolve(&expander->libraries, file);
    if (block) {
        environment = environment_of_block(expander, block, NULL);
        g_hash_table_insert(expander->files, (Block *)file, environment);
    }
    return environment;
}

Box *closure_new(Expander *expander, BoxKind kind, const Expr *expr, Environment *environment) {
    return box_make(&expander->store,
                    &(Box){.kind = kind, .closure = {expr, environment}, .place = &expr->place});
}

static int64_t position_in(const Environment *environment, const char *name) {
    if (environment->block) {
        return block_find(environment->block, name);
    }
    int64_t position = (int64_t)environment->count - 1;
    while (position >= 0 && environment->parameters[position] != name) {
        position--;
    }
    return position;
}

// A use of a definition is marked, to say later where a signal came from and what it is called.
// Numbers need no mark, nor does each level of a recursion.
static Box *mark_use(Expander *expander, Box *value, const Definition *definition,
                     const Place *use) {
    if (!value || value->kind == BOX_NUMBER || value->kind == BOX_ENVIRONMENT ||
        use->definition == definition->name) {
        return value;
    }
    Box model = {.kind = BOX_NAMED,
                 .left = value,
                 .named = {definition->name, definition->span.source->is_library},
                 .place = use};
    return box_make(&expander->store, &model);
}

static Box *value_at(Expander *expander, Environment *environment, int64_t position,
                     const Place *use) {
    Binding *binding = &environment->bindings[position];
    if (!environment->block) {
        return binding->value ? binding->value
                              : expander_fail(expander, ERROR_UNDEFINED_NAME, use,
                                              "`%s` was dropped from its pattern, so has no value",
                                              environment->parameters[position]);
    }
    const Definition *definition = &environment->block->definitions[position];
    if (!binding->value) {
        Environment *home = binding->home ? binding->home : environment;
        // Without calls or substitutions, a chain of definitions ends however long it is.
        expander->depth -= !environment->is_copy;
        binding->value = evaluate_body(expander, definition->body, home, use, &binding->busy);
        expander->depth += !environment->is_copy;
    }
    return mark_use(expander, binding->value, definition, use);
}

static void offer_names(Suggestion *suggestion, const Environment *environment) {
    for (; environment; environment = environment->parent) {
        for (uint32_t i = 0; i < environment->count; i++) {
            suggestion_offer(suggestion, environment->block
                                             ? environment->block->definitions[i].name
                                             : environment->parameters[i]);
        }
    }
}

static Box *fail_as_undefined(Expander *expander, const char *name, const Environment *environment,
                              const Place *use) {
    if (strlen(name) == 2 && use->span.source->text[use->span.end] == '.') {
        return expander_fail(
            expander, ERROR_UNDEFINED_NAME, use,
            "`%s` is not defined; the standard prefixes need `import(\"stdfaust.lib\");`", name);
    }
    Suggestion suggestion = {.wanted = name};
    for (size_t i = 0; i < G_N_ELEMENTS(PREDEFINED); i++) {
        suggestion_offer(&suggestion, operator_of(PREDEFINED[i])->name);
    }
    for (ClockKind kind = CLOCK_ONDEMAND; kind <= CLOCK_DOWNSAMPLING; kind++) {
        suggestion_offer(&suggestion, clock_keyword(kind));
    }
    offer_names(&suggestion, environment);
    lexicon_offer_keywords(&suggestion);
    return expander_fail(expander, ERROR_UNDEFINED_NAME, use, "`%s` is not defined%s", name,
                         suggestion_text(&suggestion, expander->budget.arena));
}

static Box *look_up_predefined(Expander *expander, const char *name, const Environment *environment,
                               const Place *use) {
    for (size_t i = 0; i < G_N_ELEMENTS(PREDEFINED); i++) {
        if (g_str_equal(operator_of(PREDEFINED[i])->name, name)) {
            return box_primitive(&expander->store, PREDEFINED[i], use);
        }
    }
    int clock = clock_named(name);
    return clock < 0 ? fail_as_undefined(expander, name, environment, use)
                     : box_make(&expander->store,
                                &(Box){.kind = BOX_CLOCK_MAKER, .clock = clock, .place = use});
}

Box *look_up(Expander *expander, const char *name, Environment *environment, const Place *use) {
    int64_t passed = 0;
    for (Environment *scope = environment; scope; scope = scope->parent) {
        passed += 1 + (scope->block ? 0 : scope->count);
        int64_t position = position_in(scope, name);
        if (position >= 0) {
            expander->budget.steps += passed / NAMES_PER_STEP;
            return value_at(expander, scope, position, use);
        }
    }
    return look_up_predefined(expander, name, environment, use);
}

Box *open_component(Expander *expander, Box *value) {
    for (int64_t depth = 0; value && box_bare(value)->kind == BOX_COMPONENT; depth++) {
        const Box *component = box_bare(value);
        if (depth >= context_limit(expander->budget.context, LIMIT_DEPTH)) {
            return fail_as_endless(expander, component->place);
        }
        const char *name = lexicon_name(&expander->lexicon, "process", strlen("process"));
        value = look_up(expander, name, component->closure.environment, component->place);
    }
    return value;
}

// The value of `expr` as a box that has an environment.
static const Box *evaluate_closure(Expander *expander, const Expr *expr, Environment *environment,
                                   const char *sign) {
    const Box *value = evaluate(expander, expr->parts[0], environment);
    if (!value) {
        return NULL;
    }
    value = box_bare(value);
    if (value->kind == BOX_FUNCTION || value->kind == BOX_PARTIAL ||
        value->kind == BOX_ENVIRONMENT || value->kind == BOX_COMPONENT) {
        return value;
    }
    const Expr *part = expr->parts[0];
    bool is_negation = part->kind == EXPR_COMPOSITION &&
                       part->place.span.source->text[part->place.span.start] == '-';
    return expander_fail(expander, ERROR_TYPE, &expr->place,
                         "`%s` needs an environment, a component or a function before it%s", sign,
                         is_negation ? "; `-a.b` is `(-a).b`, so write `0 - a.b`" : "");
}

Box *evaluate_access(Expander *expander, const Expr *expr, Environment *environment) {
    const Box *closure = evaluate_closure(expander, expr, environment, ".");
    return closure ? look_up(expander, expr->text, function_head(closure)->closure.environment,
                             &expr->place)
                   : NULL;
}

// A copy of the innermost scope, in which the other definitions see the new ones. These are
// themselves evaluated in `home`.
static Environment *substitute(Expander *expander, Environment *scope, const Block *replacements,
                               Environment *home) {
    uint32_t kept = scope->block ? scope->count : 0;
    g_auto(Wires) room = {0};
    Definition *definitions = WIRES(&room, Definition, kept + replacements->count);
    Environment *copy =
        environment_new(expander, kept + replacements->count, scope->block ? scope->parent : scope);
    copy->is_copy = true;
    copy->count = 0;
    for (uint32_t i = 0; i < kept; i++) {
        if (block_find(replacements, scope->block->definitions[i].name) < 0) {
            definitions[copy->count] = scope->block->definitions[i];
            copy->bindings[copy->count++].home = scope->bindings[i].home;
        }
    }
    for (uint32_t i = 0; i < replacements->count; i++) {
        definitions[copy->count] = replacements->definitions[i];
        copy->bindings[copy->count++].home = home;
    }
    copy->block = block_new(expander->budget.arena, definitions, copy->count);
    return copy;
}

// `partial` with another function under its arguments.
static Box *with_head(Expander *expander, const Box *partial, Box *head) {
    g_autoptr(GPtrArray) levels = g_ptr_array_new();
    for (; partial->kind == BOX_PARTIAL; partial = partial->left) {
        g_ptr_array_add(levels, (Box *)partial);
    }
    for (guint i = levels->len; i-- > 0;) {
        const Box *level = levels->pdata[i];
        head = box_remake(&expander->store, level, head, level->right);
    }
    return head;
}

Box *evaluate_substitution(Expander *expander, const Expr *expr, Environment *environment) {
    const Box *closure = evaluate_closure(expander, expr, environment, "[...]");
    if (!closure) {
        return NULL;
    }
    const Box *head = function_head(closure);
    Environment *scope = head->closure.environment;
    if (closure != head) {
        // The innermost scope of a function that has arguments is theirs.
        scope = environment_of_parameters(expander, NULL, 0, scope);
    }
    scope = substitute(expander, scope, expr->block, environment);
    return with_head(expander, closure,
                     closure_new(expander, head->kind, head->closure.expr, scope));
}
