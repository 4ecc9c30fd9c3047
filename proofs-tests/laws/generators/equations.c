#include "proofs-tests/laws/generators/equations.h"

static void append_term(GString *out, const Equations *equations, const Term *term);

static bool is_infix(const Term *term) {
    return infix_priority(term->op) > 0 || term->op == OP_CONCAT;
}

static void append_operand(GString *out, const Equations *equations, const Term *term) {
    bool bracketed = is_infix(term) || term->op == OP_NEG;
    g_string_append(out, bracketed ? "(" : "");
    append_term(out, equations, term);
    g_string_append(out, bracketed ? ")" : "");
}

static void append_list(GString *out, const Equations *equations, const Term *const *terms,
                        size_t count) {
    for (size_t i = 0; i < count; i++) {
        g_string_append(out, i ? ", " : "");
        append_term(out, equations, terms[i]);
    }
}

// A table has its size first, and a change of rate last.
static void append_call(GString *out, const Equations *equations, const Term *term) {
    bool is_table = term->op == OP_RDTABLE || term->op == OP_RWTABLE;
    g_string_append_printf(out, "%s(", operator_of(term->op)->name);
    if (is_table) {
        g_string_append_printf(out, "%d, ", term->size);
    }
    append_list(out, equations, term->operands, term->arity);
    if (!is_table && operator_of(term->op)->traits & SIZED) {
        g_string_append_printf(out, ", %d", term->size);
    }
    g_string_append_c(out, ')');
}

static void append_infix(GString *out, const Equations *equations, const Term *term) {
    append_operand(out, equations, term->operands[0]);
    g_string_append_printf(out, term->op == OP_DELAY ? "%s" : " %s ", operator_of(term->op)->name);
    append_operand(out, equations, term->operands[1]);
}

static void append_bracketed(GString *out, const Equations *equations, const Term *const *terms,
                             size_t count) {
    g_string_append_c(out, '[');
    append_list(out, equations, terms, count);
    g_string_append_c(out, ']');
}

static void append_term(GString *out, const Equations *equations, const Term *term) {
    switch (term->op) {
    case OP_LITERAL:
        g_string_append(out, equations->literal ? equations->literal : term->text);
        break;
    case OP_ALIAS: g_string_append(out, equations->identifiers[term->size].name); break;
    case OP_VECTOR: append_bracketed(out, equations, term->operands, term->arity); break;
    case OP_INDEX:
        append_operand(out, equations, term->operands[0]);
        append_bracketed(out, equations, term->operands + 1, 1);
        break;
    case OP_MEM:
        append_operand(out, equations, term->operands[0]);
        g_string_append_c(out, '\'');
        break;
    default: (is_infix(term) ? append_infix : append_call)(out, equations, term);
    }
}

static const char *finish_text(Arena *arena, GString *text) {
    return arena_own(arena, g_string_free(text, FALSE), g_free);
}

const char *term_text(Arena *arena, const Equations *equations, const Term *term) {
    GString *text = g_string_new(NULL);
    append_term(text, equations, term);
    return finish_text(arena, text);
}

static void append_identifier(GString *out, const Equations *equations, const Identifier *id) {
    if (id->definition) {
        g_string_append_printf(out, "%s = ", id->name);
        append_term(out, equations, id->definition);
    } else {
        g_string_append_printf(out, "input %s%s%s%s%s", id->name, id->type ? " : " : "",
                               id->type ? id->type : "", id->rate ? " rate " : "",
                               id->rate ? id->rate : "");
    }
    g_string_append(out, "; ");
}

const char *definitions_text(Arena *arena, const Equations *equations) {
    GString *text = g_string_new(equations->has_slider ? "control gain = 0.5 in [-2, 3]; " : "");
    g_string_append(text, equations->has_button ? "control gate button; " : "");
    for (size_t i = 0; i < equations->identifier_count; i++) {
        append_identifier(text, equations, &equations->identifiers[i]);
    }
    return finish_text(arena, text);
}

const char *equations_text(Arena *arena, const Equations *equations) {
    GString *text = g_string_new(definitions_text(arena, equations));
    g_string_append(text, "output ");
    append_list(text, equations, equations->outputs, equations->output_count);
    g_string_append_c(text, ';');
    return finish_text(arena, text);
}

static bool term_uses(const Term *term, Op op) {
    bool used = term->op == op;
    for (size_t i = 0; !used && i < term->arity; i++) {
        used = term_uses(term->operands[i], op);
    }
    return used;
}

bool equations_use(const Equations *equations, Op op) {
    bool used = false;
    for (size_t i = 0; i < equations->identifier_count; i++) {
        const Term *definition = equations->identifiers[i].definition;
        used |= definition && term_uses(definition, op);
    }
    for (size_t i = 0; i < equations->output_count; i++) {
        used |= term_uses(equations->outputs[i], op);
    }
    return used;
}

bool equations_have_input(const Equations *equations) {
    bool found = false;
    for (size_t i = 0; i < equations->identifier_count; i++) {
        found |= !equations->identifiers[i].definition;
    }
    return found;
}

bool equations_change_rate(const Equations *equations) {
    return equations_use(equations, OP_UP) || equations_use(equations, OP_DOWN) ||
           equations_use(equations, OP_VECTORIZE);
}
