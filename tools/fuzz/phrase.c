#include "tools/fuzz/phrase.h"

static const Phrase *store(Arena *arena, Phrase draft) {
    Phrase *phrase = arena_copy(arena, &draft, sizeof draft);
    phrase->identity = draft.identity ? draft.identity : phrase;
    return phrase;
}

static Phrase leaf(Arena *arena, PhraseType type, Kind kind, const double *values, size_t count) {
    Phrase phrase = {.type = type,
                     .kind = kind,
                     .uses = type == PHRASE_LITERAL ? 0 : USES_OUTSIDE,
                     .outputs = 1,
                     .values = arena_copy(arena, values, count * sizeof *values),
                     .value_count = count,
                     .low = values[0],
                     .high = values[0]};
    for (size_t i = 1; i < count; i++) {
        phrase.low = MIN(phrase.low, values[i]);
        phrase.high = MAX(phrase.high, values[i]);
    }
    return phrase;
}

const Phrase *phrase_literal(Arena *arena, Kind kind, double value) {
    return store(arena, leaf(arena, PHRASE_LITERAL, kind, &value, 1));
}

const Phrase *phrase_slider(Arena *arena, Kind kind, double low, double high, const double *values,
                            size_t count) {
    Phrase phrase = leaf(arena, PHRASE_SLIDER, kind, values, count);
    phrase.low = MIN(phrase.low, low);
    phrase.high = MAX(phrase.high, high);
    return store(arena, phrase);
}

const Phrase *phrase_input(Arena *arena, Kind kind, const double *values, size_t count) {
    return store(arena, leaf(arena, PHRASE_INPUT, kind, values, count));
}

const Phrase *phrase_variable(Arena *arena, int level) {
    return store(
        arena,
        (Phrase){.type = PHRASE_VARIABLE, .uses = 1U << level, .level = level, .outputs = 1});
}

static Kind kind_of(const Phrase *phrase) {
    const char *signature = phrase->form->signature;
    size_t arity = phrase_arity(phrase);
    bool is_float = signature[arity + 1] == 'f';
    for (size_t i = 0; i < arity; i++) {
        is_float |= g_ascii_isupper(signature[i]) && phrase->operands[i]->kind == KIND_FLOAT;
    }
    return is_float ? KIND_FLOAT : KIND_INT;
}

static unsigned uses_of(const Phrase *phrase) {
    unsigned traits = phrase->form->traits;
    unsigned uses =
        (traits & FORM_STATEFUL ? USES_TIME : 0) | (traits & FORM_WIDGET ? USES_OUTSIDE : 0) |
        (traits & FORM_RATE ? USES_RATE : 0) | (traits & FORM_BRITTLE ? USES_BRITTLE : 0) |
        (phrase->form->family == FAMILY_TABLE ? USES_TABLE : 0);
    for (size_t i = 0; i < phrase_arity(phrase); i++) {
        uses |= phrase->operands[i]->uses;
    }
    unsigned bound = ((1U << form_binds(phrase->form)) - 1) << phrase->level;
    return uses & ~bound;
}

static const Phrase *complete(Arena *arena, Phrase draft) {
    draft.type = PHRASE_FORM;
    for (size_t i = 0; i < phrase_arity(&draft); i++) {
        g_assert(draft.operands[i]);
    }
    draft.kind = kind_of(&draft);
    draft.uses = uses_of(&draft);
    draft.outputs = MAX(draft.outputs, 1);
    return store(arena, draft);
}

const Phrase *phrase_new(Arena *arena, Phrase draft) {
    draft.identity = NULL;
    return complete(arena, draft);
}

const Phrase *phrase_apply(Arena *arena, const char *form, const Phrase *first,
                           const Phrase *second) {
    return phrase_new(arena, (Phrase){.form = form_named(form), .operands = {first, second}});
}

bool phrase_is_loud(const Phrase *phrase) {
    return phrase->type == PHRASE_INPUT && (phrase->low < -1 || phrase->high > 1);
}

bool phrase_is_large(const Phrase *phrase) {
    return MAX(-phrase->low, phrase->high) >= sqrt(INT32_MAX);
}

// Phrases are small and shallow, so neither a linear search nor recursion costs much.
static void add_parts(GPtrArray *parts, const Phrase *phrase) {
    if (!g_ptr_array_find(parts, phrase, NULL)) {
        for (size_t i = 0; i < phrase_arity(phrase); i++) {
            add_parts(parts, phrase->operands[i]);
        }
        g_ptr_array_add(parts, (Phrase *)phrase);
    }
}

GPtrArray *phrase_parts(Arena *arena, const Phrase *root) {
    GPtrArray *parts = arena_pointers(arena);
    add_parts(parts, root);
    return parts;
}

static const Phrase *with_copied_operands(Arena *arena, const Phrase *phrase, GHashTable *copies) {
    Phrase draft = *phrase;
    bool differs = false;
    for (size_t i = 0; i < phrase_arity(phrase); i++) {
        draft.operands[i] = g_hash_table_lookup(copies, phrase->operands[i]);
        differs |= draft.operands[i] != phrase->operands[i];
    }
    return differs ? complete(arena, draft) : phrase;
}

const Phrase *phrase_replace(Arena *arena, const Phrase *root, const Phrase *old,
                             const Phrase *replacement) {
    g_autoptr(Arena) scratch = arena_new();
    const GPtrArray *parts = phrase_parts(scratch, root);
    GHashTable *copies = arena_table(scratch, NULL, NULL);
    const Phrase *copy = root;
    for (size_t i = 0; i < parts->len; i++) {
        const Phrase *part = parts->pdata[i];
        copy = part->identity == old->identity ? replacement
                                               : with_copied_operands(arena, part, copies);
        g_hash_table_insert(copies, (Phrase *)part, (Phrase *)copy);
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

const Phrase *phrase_copy(Arena *arena, const Phrase *root) {
    g_autoptr(Arena) scratch = arena_new();
    const GPtrArray *parts = phrase_parts(scratch, root);
    GHashTable *copies = arena_table(scratch, NULL, NULL);
    for (size_t i = 0; i < parts->len; i++) {
        Phrase draft = *(const Phrase *)parts->pdata[i];
        draft.identity = NULL;
        draft.form = lasting_form(arena, draft.form);
        if (draft.values) {
            draft.values = arena_copy(arena, draft.values, draft.value_count * sizeof(double));
        }
        for (size_t j = 0; j < phrase_arity(&draft); j++) {
            draft.operands[j] = g_hash_table_lookup(copies, draft.operands[j]);
        }
        g_hash_table_insert(copies, parts->pdata[i], (Phrase *)store(arena, draft));
    }
    return g_hash_table_lookup(copies, root);
}
