#include "interp/mmm/bytecode.h"
#include "interp/mmm/runtime.h"
#include "semantics/base/number_text.h"

#include <inttypes.h>

#define FORM(name, operands, meaning) {#name, operands},
static const struct {
    const char *name;
    int operands;
} FORMS[] = {INSTRUCTIONS(FORM)};

#define MNEMONIC(id, ...) #id "F",
static const char *const PRIMITIVE_NAMES[] = {NUMERIC_OPERATORS(MNEMONIC)};

enum { COMMENT_COLUMN = 26 };

static void append_name(GString *out, const Prototype *prototype) {
    const Term *lambda = prototype->lambda;
    if (prototype->index == 0) {
        g_string_append(out, "<top>");
    } else if (lambda->function->name) {
        g_string_append(out, lambda->function->name);
    } else {
        Position position = span_position(lambda->span);
        g_string_append_printf(out, "<lambda:%u:%u>", position.line, position.column);
    }
}

static void append_constant(GString *out, const Bytecode *bytecode, size_t index) {
    Value value = g_array_index(bytecode->constants, Value, index);
    if (value.kind == VALUE_NUMBER) {
        g_string_append(out, number_text(value.number).text);
    } else {
        append_name(out, bytecode->prototypes->pdata[value.prototype]);
    }
}

static void append_patterns(GString *out, Term *const *patterns, size_t count) {
    g_string_append_c(out, '(');
    for (size_t i = 0; i < count; i++) {
        g_string_append(out, i ? ", " : "");
        if (patterns[i]->kind == TERM_TUPLE) {
            append_patterns(out, patterns[i]->parts, patterns[i]->count);
        } else {
            g_string_append(out, patterns[i]->kind == TERM_BINDER ? patterns[i]->name : "_");
        }
    }
    g_string_append_c(out, ')');
}

// Pads the line that starts at `start`, and opens its comment.
static GString *comment(GString *out, size_t start) {
    g_string_append_printf(out, "%*s // ", (int)MAX(0, COMMENT_COLUMN - (long)(out->len - start)),
                           "");
    return out;
}

static void append_instruction(GString *out, const Bytecode *bytecode,
                               const Instruction *instruction) {
    size_t start = out->len;
    const Term *term = instruction->term;
    Opcode opcode = instruction->opcode;
    bool primitive = opcode == I_PRIMITIVE;
    g_string_append_printf(out, "  %-10s",
                           primitive ? PRIMITIVE_NAMES[term->op] : FORMS[opcode].name);
    const int32_t operands[] = {instruction->a, instruction->b, instruction->c};
    size_t count = primitive ? 1 + term->count : (size_t)FORMS[opcode].operands;
    for (size_t i = 0; i < MIN(count, G_N_ELEMENTS(operands)); i++) {
        g_string_append_printf(out, " %" PRId32, operands[i]);
    }
    if (opcode == I_MOVECONST) {
        append_constant(comment(out, start), bytecode, instruction->b);
    } else if (opcode == I_DELAY) {
        g_string_append_printf(comment(out, start), "length %zu", delay_length(term));
    } else if (term->kind == TERM_NAME && opcode != I_CLOSURE) {
        g_string_append(comment(out, start), term->name);
    }
    g_string_append_c(out, '\n');
}

static void append_function(GString *out, const Bytecode *bytecode, const Prototype *prototype) {
    const Term *lambda = prototype->lambda;
    append_name(g_string_append(out, "\nfn "), prototype);
    append_patterns(out, lambda->parts, lambda->count - 1);
    g_string_append_printf(out, " state_size:%" PRId64 "\n", prototype->state_size);
    for (guint i = 0; i < prototype->upvalues->len; i++) {
        Upvalue upvalue = g_array_index(prototype->upvalues, Upvalue, i);
        g_string_append_printf(out, "  // upvalue %u is %s: %s(%" PRId32 ")\n", i,
                               g_array_index(lambda->function->captures, Capture, i).variable->name,
                               upvalue.in_register ? "local" : "upvalue", upvalue.index);
    }
    for (guint i = 0; i < prototype->code->len; i++) {
        append_instruction(out, bytecode, instruction_at(prototype, i));
    }
}

static gint by_place(gconstpointer first, gconstpointer second) {
    const Prototype *a = *(Prototype *const *)first;
    const Prototype *b = *(Prototype *const *)second;
    return (a->lambda->span.start > b->lambda->span.start) -
           (a->lambda->span.start < b->lambda->span.start);
}

void mmm_list_bytecode(const Bytecode *bytecode, GString *out) {
    g_string_append(out, "CONSTANTS: [");
    for (guint i = 0; i < bytecode->constants->len; i++) {
        append_constant(g_string_append(out, i ? ", " : ""), bytecode, i);
    }
    g_string_append(out, "]\n");
    g_autoptr(GPtrArray) in_order = g_ptr_array_copy(bytecode->prototypes, NULL, NULL);
    g_ptr_array_sort(in_order, by_place);
    for (guint i = 0; i < in_order->len; i++) {
        append_function(out, bytecode, in_order->pdata[i]);
    }
}
