#include "tools/fuzz/generating/expression.h"

static const Expression *store(Arena *arena, Expression draft) {
    Expression *expression = ARENA_COPY(arena, draft);
    expression->identity = draft.identity ? draft.identity : expression;
    return expression;
}

static Expression leaf(Arena *arena, ExpressionType type, Kind kind, const double *values,
                       size_t count) {
    Expression expression = {.type = type,
                             .kind = kind,
                             .uses = type == EXPRESSION_LITERAL ? 0 : USES_OUTSIDE,
                             .outputs = 1,
                             .values = arena_copy(arena, values, count * sizeof *values),
                             .value_count = count,
                             .low = values[0],
                             .high = values[0]};
    for (size_t i = 1; i < count; i++) {
        expression.low = MIN(expression.low, values[i]);
        expression.high = MAX(expression.high, values[i]);
    }
    return expression;
}

const Expression *expression_literal(Arena *arena, Kind kind, double value) {
    return store(arena, leaf(arena, EXPRESSION_LITERAL, kind, &value, 1));
}

const Expression *expression_slider(Arena *arena, Kind kind, double low, double high,
                                    const double *values, size_t count) {
    Expression expression = leaf(arena, EXPRESSION_SLIDER, kind, values, count);
    expression.low = MIN(expression.low, low);
    expression.high = MAX(expression.high, high);
    return store(arena, expression);
}

const Expression *expression_input(Arena *arena, Kind kind, const double *values, size_t count) {
    return store(arena, leaf(arena, EXPRESSION_INPUT, kind, values, count));
}

const Expression *expression_variable(Arena *arena, int level) {
    return store(
        arena, (Expression){
                   .type = EXPRESSION_VARIABLE, .uses = 1U << level, .level = level, .outputs = 1});
}

static Kind kind_of(const Expression *expression) {
    const char *signature = expression->form->signature;
    size_t arity = expression_arity(expression);
    bool is_float = signature[arity + 1] == 'f';
    for (size_t i = 0; i < arity; i++) {
        is_float |= g_ascii_isupper(signature[i]) && expression->operands[i]->kind == KIND_FLOAT;
    }
    return is_float ? KIND_FLOAT : KIND_INT;
}

static unsigned uses_of(const Expression *expression) {
    unsigned traits = expression->form->traits;
    unsigned uses =
        (traits & FORM_STATEFUL ? USES_TIME : 0) | (traits & FORM_WIDGET ? USES_OUTSIDE : 0) |
        (traits & FORM_RATE ? USES_RATE : 0) | (traits & FORM_BRITTLE ? USES_BRITTLE : 0) |
        (expression->form->family == FAMILY_TABLE ? USES_TABLE : 0);
    for (size_t i = 0; i < expression_arity(expression); i++) {
        uses |= expression->operands[i]->uses;
    }
    unsigned bound = ((1U << form_binds(expression->form)) - 1) << expression->level;
    return uses & ~bound;
}

static const Expression *complete(Arena *arena, Expression draft) {
    draft.type = EXPRESSION_FORM;
    for (size_t i = 0; i < expression_arity(&draft); i++) {
        g_assert(draft.operands[i]);
    }
    draft.kind = kind_of(&draft);
    draft.uses = uses_of(&draft);
    draft.outputs = MAX(draft.outputs, 1);
    return store(arena, draft);
}

const Expression *expression_new(Arena *arena, Expression draft) {
    draft.identity = NULL;
    return complete(arena, draft);
}

const Expression *expression_apply(Arena *arena, const char *form, const Expression *first,
                                   const Expression *second) {
    return expression_new(arena,
                          (Expression){.form = form_named(form), .operands = {first, second}});
}

bool expression_is_loud(const Expression *expression) {
    return expression->type == EXPRESSION_INPUT && (expression->low < -1 || expression->high > 1);
}

bool expression_is_large(const Expression *expression) {
    return MAX(-expression->low, expression->high) >= sqrt(INT32_MAX);
}

// Expressions are small and shallow, so neither a linear search nor recursion costs much.
static void add_parts(GPtrArray *parts, const Expression *expression) {
    if (!g_ptr_array_find(parts, expression, NULL)) {
        for (size_t i = 0; i < expression_arity(expression); i++) {
            add_parts(parts, expression->operands[i]);
        }
        g_ptr_array_add(parts, (Expression *)expression);
    }
}

GPtrArray *expression_parts(Arena *arena, const Expression *root) {
    GPtrArray *parts = arena_pointers(arena);
    add_parts(parts, root);
    return parts;
}

static const Expression *with_copied_operands(Arena *arena, const Expression *expression,
                                              GHashTable *copies) {
    Expression draft = *expression;
    bool differs = false;
    for (size_t i = 0; i < expression_arity(expression); i++) {
        draft.operands[i] = g_hash_table_lookup(copies, expression->operands[i]);
        differs |= draft.operands[i] != expression->operands[i];
    }
    return differs ? complete(arena, draft) : expression;
}

const Expression *expression_replace(Arena *arena, const Expression *root, const Expression *old,
                                     const Expression *replacement) {
    g_autoptr(Arena) scratch = arena_new();
    const GPtrArray *parts = expression_parts(scratch, root);
    GHashTable *copies = arena_table(scratch, NULL, NULL);
    const Expression *copy = root;
    for (size_t i = 0; i < parts->len; i++) {
        const Expression *part = parts->pdata[i];
        copy = part->identity == old->identity ? replacement
                                               : with_copied_operands(arena, part, copies);
        g_hash_table_insert(copies, (Expression *)part, (Expression *)copy);
    }
    return copy;
}

// Only a form with no operands, such as a waveform, is made at run time.
static const Form *lasting_form(Arena *arena, const Form *form) {
    if (!form || form_arity(form) > 0) {
        return form;
    }
    Form *copy = arena_copy(arena, form, sizeof *form);
    copy->name = arena_strdup(arena, form->name);
    copy->pattern = arena_strdup(arena, form->pattern);
    return copy;
}

const Expression *expression_copy(Arena *arena, const Expression *root) {
    g_autoptr(Arena) scratch = arena_new();
    const GPtrArray *parts = expression_parts(scratch, root);
    GHashTable *copies = arena_table(scratch, NULL, NULL);
    for (size_t i = 0; i < parts->len; i++) {
        Expression draft = *(const Expression *)parts->pdata[i];
        draft.identity = NULL;
        draft.form = lasting_form(arena, draft.form);
        if (draft.values) {
            draft.values = arena_copy(arena, draft.values, draft.value_count * sizeof(double));
        }
        for (size_t j = 0; j < expression_arity(&draft); j++) {
            draft.operands[j] = g_hash_table_lookup(copies, draft.operands[j]);
        }
        g_hash_table_insert(copies, parts->pdata[i], (Expression *)store(arena, draft));
    }
    return g_hash_table_lookup(copies, root);
}
