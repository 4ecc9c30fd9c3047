#include "typing/mmm/types.h"

#include <string.h>

enum { LONGEST_TEXT = 160, STEPS_PER_COPY = 4, LETTERS = 26 };

bool mmm_type_step(Solver *solver, int depth) {
    if (solver->exhausted) {
        return false;
    }
    if (depth > MMM_TYPE_DEPTH) {
        report_error(solver->context, ERROR_LIMIT, solver->span, "types nest at most %d deep",
                     MMM_TYPE_DEPTH);
    } else if (++solver->steps > context_limit(solver->context, LIMIT_STEPS)) {
        report_limit(solver->context, LIMIT_STEPS, solver->span, "working out the types");
    } else {
        return true;
    }
    solver->exhausted = true;
    return false;
}

Type *mmm_type(Solver *solver, TypeKind kind, size_t count, Type *const *parts) {
    Arena *arena = solver->context->arena;
    Type *type = ARENA_NEW(arena, Type, 1);
    *type = (Type){kind, (uint32_t)count, ARENA_NEW(arena, Type *, count), .level = solver->level};
    if (parts) {
        memcpy(type->parts, parts, count * sizeof *parts);
    }
    return type;
}

Type *mmm_type_variable(Solver *solver) {
    return mmm_type(solver, TYPE_VARIABLE, 0, NULL);
}

Type *mmm_type_head(Type *type) {
    Type *head = type;
    while (head->solution) {
        head = head->solution;
    }
    while (type != head) {
        Type *next = type->solution;
        type->solution = head;
        type = next;
    }
    return head;
}

// Passes on to `type` what is required of `variable`, which is about to stand for it.
static Unification inherit(Solver *solver, const Type *variable, Type *type, int depth) {
    type = mmm_type_head(type);
    if (type == variable) {
        return CIRCULAR;
    }
    if (variable->stored && (type->kind == TYPE_FUNCTION || type->kind == TYPE_CODE)) {
        return NOT_STORABLE;
    }
    if (type->kind == TYPE_VARIABLE) {
        type->level = MIN(type->level, variable->level);
        type->stored |= variable->stored;
    }
    Unification result = UNIFIED;
    for (uint32_t i = 0; i < type->count && !result && mmm_type_step(solver, depth); i++) {
        result = inherit(solver, variable, type->parts[i], depth + 1);
    }
    return result;
}

static Unification solve(Solver *solver, Type *variable, Type *type) {
    Unification result = inherit(solver, variable, type, 0);
    if (result == UNIFIED && !solver->exhausted) {
        variable->solution = type;
    }
    return result;
}

static Unification unify(Solver *solver, Type *a, Type *b, int depth) {
    a = mmm_type_head(a);
    b = mmm_type_head(b);
    if (a == b) {
        return UNIFIED;
    }
    if (a->kind == TYPE_VARIABLE || b->kind == TYPE_VARIABLE) {
        return a->kind == TYPE_VARIABLE ? solve(solver, a, b) : solve(solver, b, a);
    }
    Unification result = a->kind == b->kind && a->count == b->count ? UNIFIED : MISMATCH;
    for (uint32_t i = 0; i < a->count && !result && mmm_type_step(solver, depth); i++) {
        result = unify(solver, a->parts[i], b->parts[i], depth + 1);
    }
    return result;
}

Unification mmm_unify(Solver *solver, Type *a, Type *b) {
    return unify(solver, a, b, 0);
}

Unification mmm_make_stored(Solver *solver, Type *type) {
    Type requirement = {TYPE_VARIABLE, .level = LEVEL_GENERIC, .stored = true};
    return inherit(solver, &requirement, type, 0);
}

static void close_type(Solver *solver, Variable *variable, Generality generality, Type *type,
                       int depth) {
    type = mmm_type_head(type);
    for (uint32_t i = 0; i < type->count && mmm_type_step(solver, depth); i++) {
        close_type(solver, variable, generality, type->parts[i], depth + 1);
    }
    if (type->kind != TYPE_VARIABLE || type->level <= solver->level) {
        return;
    }
    if (generality < (type->stored ? GENERALISE_ALL : GENERALISE_UNSTORED)) {
        type->level = solver->level;
        return;
    }
    if (type->stored && type->level != LEVEL_GENERIC) {
        type->index = variable->stored_count++;
    }
    type->level = LEVEL_GENERIC;
    variable->generic = true;
}

void mmm_generalise(Solver *solver, Variable *variable, Generality generality) {
    close_type(solver, variable, generality, variable->type, 0);
}

typedef struct {
    Solver *solver;
    GHashTable *copies; // of each type met so far, which keeps shared parts shared
    Type *stored;
} Instantiation;

static Type *copy_type(Instantiation *use, Type *type, int depth) {
    type = mmm_type_head(type);
    if (type->kind == TYPE_VARIABLE ? type->level != LEVEL_GENERIC : type->count == 0) {
        return type;
    }
    Type *copy = g_hash_table_lookup(use->copies, type);
    if (copy) {
        return copy;
    }
    use->solver->steps += STEPS_PER_COPY + type->count;
    if (!mmm_type_step(use->solver, depth)) {
        return type;
    }
    copy = mmm_type(use->solver, type->kind, type->count, NULL);
    g_hash_table_insert(use->copies, type, copy);
    for (uint32_t i = 0; i < type->count; i++) {
        copy->parts[i] = copy_type(use, type->parts[i], depth + 1);
    }
    if (type->stored) {
        copy->stored = true;
        use->stored->parts[type->index] = copy;
    }
    return copy;
}

Type *mmm_instantiate(Solver *solver, const Variable *variable, Type **stored) {
    if (!variable->generic) {
        return variable->type;
    }
    g_autoptr(GHashTable) copies = g_hash_table_new(NULL, NULL);
    *stored = mmm_type(solver, TYPE_TUPLE, variable->stored_count, NULL);
    return copy_type(&(Instantiation){solver, copies, *stored}, variable->type, 0);
}

static void append_type(GString *out, Type *type, GPtrArray *variables);

static void append_list(GString *out, Type *const *types, size_t count, GPtrArray *variables) {
    g_string_append_c(out, '(');
    for (size_t i = 0; i < count && out->len <= LONGEST_TEXT; i++) {
        g_string_append(out, i ? ", " : "");
        append_type(out, types[i], variables);
    }
    g_string_append_c(out, ')');
}

static void append_variable(GString *out, Type *variable, GPtrArray *variables) {
    guint index = variables->len;
    if (!g_ptr_array_find(variables, variable, &index)) {
        g_ptr_array_add(variables, variable);
    }
    g_string_append_c(out, (char)('a' + index % LETTERS));
    if (index >= LETTERS) {
        g_string_append_printf(out, "%u", index / LETTERS);
    }
}

static void append_type(GString *out, Type *type, GPtrArray *variables) {
    if (out->len > LONGEST_TEXT) {
        return;
    }
    type = mmm_type_head(type);
    switch (type->kind) {
    case TYPE_FLOAT: g_string_append(out, "float"); break;
    case TYPE_VARIABLE: append_variable(out, type, variables); break;
    case TYPE_TUPLE: append_list(out, type->parts, type->count, variables); break;
    case TYPE_CODE: append_type(g_string_append_c(out, '`'), type->parts[0], variables); break;
    case TYPE_FUNCTION:
        append_list(out, type->parts, type->count - 1, variables);
        append_type(g_string_append(out, " -> "), type->parts[type->count - 1], variables);
        break;
    }
}

const char *mmm_type_text(Arena *arena, Type *type, GPtrArray *variables) {
    g_autoptr(GString) text = g_string_new(NULL);
    append_type(text, type, variables);
    if (text->len > LONGEST_TEXT) {
        g_string_append(g_string_truncate(text, LONGEST_TEXT), "...");
    }
    return arena_strdup(arena, text->str);
}
