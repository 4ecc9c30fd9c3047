#include "semantics/mmm/spread.h"

// Binds the part, or each of its elements, to a name that nothing else has.
static Term *definition_of(Forest *forest, Term *part, uint32_t size, Term **names,
                           uint32_t count) {
    Term *tuple = mmm_term(forest, TERM_TUPLE, part->span, size, NULL);
    Term *binder = NULL;
    for (uint32_t i = 0; i < count; i++) {
        if (size || i == 0) {
            binder = mmm_named(forest, TERM_BINDER, part->span,
                               arena_strdup(forest->context->arena, "element"));
        }
        if (size) {
            tuple->parts[i] = binder;
        }
        names[i] = mmm_named(forest, TERM_NAME, part->span, binder->name);
    }
    return mmm_term(forest, TERM_LET, part->span, 2, (Term *[]){size ? tuple : binder, part});
}

void mmm_spread(Context *context, Term *term, const uint32_t sizes[2]) {
    Forest forest = {.context = context};
    uint32_t count = MAX(sizes[0], sizes[1]);
    bool is_call = term->kind == TERM_CALL;
    Term **names[] = {ARENA_NEW(context->arena, Term *, count),
                      ARENA_NEW(context->arena, Term *, count)};
    Term *statements[3];
    uint32_t length = 0;
    for (uint32_t i = is_call; i < MIN(term->count, 2); i++) {
        statements[length++] = definition_of(&forest, term->parts[i], sizes[i], names[i], count);
    }
    Term *result =
        mmm_term(&forest, is_call ? TERM_CALL : TERM_TUPLE, term->span, count + is_call, NULL);
    result->parts[0] = term->parts[0];
    for (uint32_t i = 0; i < count; i++) {
        result->parts[i + is_call] = is_call ? names[1][i]
                                             : mmm_primitive(&forest, term->span, term->op,
                                                             (Term *[]){names[0][i], names[1][i]});
    }
    statements[length++] = result;
    *term = *mmm_term(&forest, TERM_BLOCK, term->span, length, statements);
}
