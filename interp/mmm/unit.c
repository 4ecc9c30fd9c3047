#include "interp/mmm/unit.h"

#include "interp/mmm/staging.h"
#include "semantics/mmm/parser.h"
#include "typing/mmm/infer.h"

#include <inttypes.h>

// The lambda that `dsp` is written as, or NULL when it is computed.
static const Term *entry_lambda(const Term *statements) {
    const Variable *dsp = term_last(statements)->variable;
    for (uint32_t i = 0; i < statements->count; i++) {
        const Term *statement = statements->parts[i];
        if (term_is_definition(statement) && statement->parts[0]->variable == dsp &&
            statement->parts[1]->kind == TERM_LAMBDA) {
            return statement->parts[1];
        }
    }
    return NULL;
}

// `x` for a number, `x_0` and `x_1` for a pair, and `in0` where `pattern` gives no name.
static void name_inputs(Unit *unit, const Term *pattern, const Layout *layout) {
    Arena *arena = unit->module->context->arena;
    GPtrArray *names = unit->input_names;
    if (pattern && pattern->kind == TERM_TUPLE) {
        for (uint32_t i = 0; i < pattern->count; i++) {
            name_inputs(unit, pattern->parts[i], layout->parts[i]);
        }
        return;
    }
    bool named = pattern && pattern->kind == TERM_BINDER && !g_str_equal(pattern->name, "_");
    for (int64_t i = 0; i < layout->width; i++) {
        g_ptr_array_add(names, !named ? arena_printf(arena, "in%u", names->len)
                               : layout->is_tuple
                                   ? arena_printf(arena, "%s_%" PRId64, pattern->name, i)
                                   : arena_strdup(arena, pattern->name));
    }
}

static Unit *unit_of(const Module *module, const Type *dsp) {
    Context *context = module->context;
    const Term *statements = module->top->parts[0];
    Unit *unit = ARENA_NEW(context->arena, Unit, 1);
    *unit = (Unit){module, mmm_layouts_new(context), term_last(statements)->span,
                   .input_names = arena_pointers(context->arena)};
    Type parameters = {.kind = TYPE_TUPLE, .count = dsp->count - 1, .parts = dsp->parts};
    if (!(unit->inputs = mmm_layout(unit->layouts, &parameters, NULL, unit->entry)) ||
        !(unit->outputs =
              mmm_layout(unit->layouts, dsp->parts[dsp->count - 1], NULL, unit->entry))) {
        return NULL;
    }
    const Term *lambda = entry_lambda(statements);
    for (uint32_t i = 0; i < unit->inputs->count; i++) {
        name_inputs(unit, lambda ? lambda->parts[i] : NULL, unit->inputs->parts[i]);
    }
    return unit;
}

// The expanded program is resolved and typed anew, so each spliced copy has its own variables,
// state and types.
Unit *mmm_load(Context *context, const Source *source) {
    const Term *written = mmm_parse(context, source);
    Module *staged = written ? mmm_resolve(context, written, STAGE_MACRO) : NULL;
    const Term *expanded = staged && mmm_infer(staged) ? mmm_expand(staged) : NULL;
    Module *module = NULL;
    const Type *dsp = NULL;
    do {
        module = expanded ? mmm_resolve(context, expanded, STAGE_MAIN) : NULL;
        dsp = module && !context_failed(context) ? mmm_infer(module) : NULL;
    } while (dsp && module->is_rewritten);
    return dsp ? unit_of(module, dsp) : NULL;
}
