#include "typing/smt/obligation.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    Sample sample;
    const char *name, *definition;
} Variable;

Obligation obligation_new(Arena *arena, const AcceptedProof *proof, TermId limit) {
    return (Obligation){arena,
                        proof,
                        limit,
                        .names = arena_table(arena, g_str_hash, g_str_equal),
                        .variables = arena_array(arena, sizeof(Variable)),
                        .declarations = arena_string(arena),
                        .assertions = arena_string(arena)};
}

static const char *digits_of(Arena *arena, mpz_srcptr whole) {
    char *text = mpz_get_str(arena_alloc(arena, mpz_sizeinbase(whole, 10) + 2), 10, whole);
    return text + (text[0] == '-');
}

const char *smt_number(const Obligation *obligation, mpq_srcptr value) {
    const char *top = digits_of(obligation->arena, mpq_numref(value));
    if (obligation->is_modular) {
        return SMT(obligation, mpq_sgn(value) < 0 ? "(bvneg (_ bv%s 32))" : "(_ bv%s 32)", top);
    }
    const char *size = rational_is_whole(value)
                           ? SMT(obligation, "%s.0", top)
                           : SMT(obligation, "(/ %s.0 %s.0)", top,
                                 digits_of(obligation->arena, mpq_denref(value)));
    return mpq_sgn(value) < 0 ? SMT(obligation, "(- %s)", size) : size;
}

const char *smt_scaled(const Obligation *obligation, mpq_srcptr scale, const char *expression) {
    return rational_is_one(scale)
               ? expression
               : SMT(obligation, "(%s %s %s)", obligation->is_modular ? "bvmul" : "*",
                     smt_number(obligation, scale), expression);
}

const char *smt_sum(const Obligation *obligation, const GPtrArray *addends) {
    if (addends->len < 2) {
        return addends->len ? addends->pdata[0] : "0.0";
    }
    GString *sum = g_string_append(arena_string(obligation->arena), "(+");
    for (guint i = 0; i < addends->len; i++) {
        g_string_append_printf(sum, " %s", (const char *)addends->pdata[i]);
    }
    return g_string_append_c(sum, ')')->str;
}

// Gives the key a name with this letter, unless it has one. Returns whether it is new.
static bool name_of(Obligation *obligation, char *key, char letter, const char **name) {
    *name = g_hash_table_lookup(obligation->names, key);
    if (*name) {
        return false;
    }
    char *fresh =
        arena_printf(obligation->arena, "%c%u", letter, g_hash_table_size(obligation->names));
    g_hash_table_insert(obligation->names, key, fresh);
    *name = fresh;
    return true;
}

const char *smt_variable(Obligation *obligation, Sample sample) {
    Variable variable = {.sample = sample};
    char *key = arena_printf(obligation->arena, "x %u %" PRId64, sample.id, sample.lag);
    if (name_of(obligation, key, 'x', &variable.name)) {
        g_array_append_val(obligation->variables, variable);
    }
    return variable.name;
}

const char *smt_function(Obligation *obligation, const char *key, size_t arity) {
    const char *name = NULL;
    if (name_of(obligation, arena_printf(obligation->arena, "f %zu %s", arity, key), 'f', &name)) {
        g_string_append_printf(obligation->declarations, "(declare-fun %s (", name);
        for (size_t i = 0; i < arity; i++) {
            g_string_append(obligation->declarations, i ? " Real" : "Real");
        }
        g_string_append(obligation->declarations, ") Real)\n");
    }
    return name;
}

const char *smt_define(Obligation *obligation, const char *expression) {
    const char *name = NULL;
    if (name_of(obligation, arena_printf(obligation->arena, "d %s", expression), 'd', &name)) {
        g_string_append_printf(obligation->declarations, "(define-fun %s () Real %s)\n", name,
                               expression);
    }
    return name;
}

const char *smt_free_real(Obligation *obligation, const char *name) {
    g_string_append_printf(obligation->declarations, "(declare-const %s Real)\n", name);
    return name;
}

Multiple obligation_given(const Obligation *obligation, TermId id) {
    const AcceptedProof *proof = obligation->proof;
    const Term *term = term_at(proof->terms, id);
    return term->form == TERM_CONSTANT ? (Multiple){TERM_ONE, term->value.exact}
           : id < obligation->limit && proof->is_live[id]
               ? proof->steps[id].claim
               : (Multiple){id, term_at(proof->terms, TERM_ONE)->value.exact};
}

void obligation_assume(Obligation *obligation, const char *formula) {
    char *line = arena_printf(obligation->arena, "(assert %s)\n", formula);
    if (!strstr(obligation->assertions->str, line)) {
        g_string_append(obligation->assertions, line);
    }
}

// The free ones first. GLib's sort is stable.
static int in_order_of_use(const void *first, const void *second) {
    const Variable *a = first;
    const Variable *b = second;
    int64_t x = a->definition ? (int64_t)a->sample.id : -1;
    int64_t y = b->definition ? (int64_t)b->sample.id : -1;
    return (x > y) - (x < y);
}

void obligation_finish(Obligation *obligation, const char *goal, SmtScript *script,
                       const char *comment, bool is_named) {
    GArray *variables = obligation->variables;
    for (guint i = 0; obligation->meaning && i < variables->len; i++) {
        // This may add variables, and so move them.
        const char *definition =
            obligation->meaning(obligation, g_array_index(variables, Variable, i).sample);
        g_array_index(variables, Variable, i).definition = definition;
    }
    g_array_sort(variables, in_order_of_use);
    GString *out = obligation->declarations;
    const char *sort = obligation->is_modular ? "(_ BitVec 32)" : "Real";
    for (guint i = 0; i < variables->len; i++) {
        const Variable *variable = &g_array_index(variables, Variable, i);
        if (variable->definition) {
            g_string_append_printf(out, "(define-fun %s () %s %s)\n", variable->name, sort,
                                   variable->definition);
        } else {
            g_string_append_printf(out, "(declare-const %s %s)\n", variable->name, sort);
        }
    }
    g_string_append_printf(out, "%s(assert (not %s))\n", obligation->assertions->str, goal);
    smt_script_add(script, comment, out->str, is_named);
}

const char *smt_place(Arena *arena, const Origin *origin) {
    const Origin *own = origin ? origin_in_user_code(origin) : NULL;
    if (!own || !own->span.source) {
        return "no place";
    }
    Position position = span_position(own->span);
    return arena_printf(arena, "%s:%u:%u", own->span.source->path, position.line, position.column);
}
