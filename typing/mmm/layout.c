#include "typing/mmm/layout.h"

struct Layouts {
    Context *context;
    GHashTable *tuples; // from the bytes of its parts to a Layout
};

static const Layout NUMBER = {.width = 1, .size = 1};

Layouts *mmm_layouts_new(Context *context) {
    Layouts *layouts = ARENA_NEW(context->arena, Layouts, 1);
    GHashTable *tuples =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    *layouts = (Layouts){context, tuples};
    arena_own(context->arena, tuples, (GDestroyNotify)g_hash_table_unref);
    return layouts;
}

static const Layout *tuple_of(Layouts *layouts, const GPtrArray *parts) {
    size_t bytes = parts->len * sizeof(Layout *);
    g_autoptr(GBytes) key = g_bytes_new(parts->pdata, bytes);
    Layout *tuple = g_hash_table_lookup(layouts->tuples, key);
    if (tuple) {
        return tuple;
    }
    Arena *arena = layouts->context->arena;
    tuple = ARENA_NEW(arena, Layout, 1);
    *tuple = (Layout){true, parts->len, arena_copy(arena, parts->pdata, bytes), .size = 1};
    for (uint32_t i = 0; i < tuple->count; i++) {
        tuple->width += tuple->parts[i]->width;
        tuple->size += tuple->parts[i]->size;
        tuple->depth = MAX(tuple->depth, tuple->parts[i]->depth + 1);
    }
    g_hash_table_insert(layouts->tuples, g_steal_pointer(&key), tuple);
    return tuple;
}

static const Layout *layout_of(Layouts *layouts, Solver *solver, Type *type, const Layout *instance,
                               int depth) {
    type = mmm_type_head(type);
    if (type->kind != TYPE_TUPLE) {
        bool generic = type->kind == TYPE_VARIABLE && type->level == LEVEL_GENERIC && type->stored;
        return generic && instance ? instance->parts[type->index] : &NUMBER;
    }
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    for (uint32_t i = 0; i < type->count && mmm_type_step(solver, depth); i++) {
        const Layout *part = layout_of(layouts, solver, type->parts[i], instance, depth + 1);
        g_ptr_array_add(parts, (void *)part);
    }
    const Layout *tuple = tuple_of(layouts, parts);
    if (mmm_type_step(solver, tuple->depth) &&
        tuple->size > context_limit(solver->context, LIMIT_VECTOR)) {
        report_limit(solver->context, LIMIT_VECTOR, solver->span, "this tuple");
        solver->exhausted = true;
    }
    return tuple;
}

const Layout *mmm_layout(Layouts *layouts, Type *type, const Layout *instance, Span span) {
    Solver solver = {.context = layouts->context, .span = span};
    const Layout *layout = layout_of(layouts, &solver, type, instance, 0);
    return solver.exhausted ? NULL : layout;
}

bool mmm_enter_instance(Layouts *layouts, const Term *name, const Layout **instance) {
    if (name->variable->stored_count == 0) {
        *instance = NULL;
        return true;
    }
    // In its own body a function has one type, so the instance stays.
    if (name->type) {
        *instance = mmm_layout(layouts, name->type, *instance, name->span);
    }
    return *instance != NULL;
}
