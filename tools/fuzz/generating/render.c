#include "tools/fuzz/generating/render.h"

#include "interp/stimuli/scenario.h"

#include <string.h>

// No pattern of a form uses these names.
static const char INPUT_NAMES[] = "xyz";
static const char SLIDER_NAMES[] = "abcd";
static const char SHARED_NAMES[] = "gh";
static const char VARIABLE_NAMES[MOST_VARIABLES + 1] = "rstu";

static const double FINEST_STEP = 0x1p-20;

typedef struct {
    Arena *arena;
    int64_t ticks;
    GPtrArray *inputs, *settings;

    // For the expression being written.
    size_t number;
    const char *suffix; // of its labels; empty when it is alone
    GHashTable *names;  // of its parts
    GString *parameters, *definitions;
    size_t input_count, slider_count, shared_count, label_count;
} Writer;

static const char *name_from(Arena *arena, const char *letters, size_t index) {
    return index < strlen(letters) ? arena_printf(arena, "%c", letters[index])
                                   : arena_printf(arena, "%c%zu", letters[0], index);
}

NumberText literal_text(Kind kind, double value) {
    if (kind == KIND_FLOAT) {
        return float_literal_text(value);
    }
    NumberText number;
    g_snprintf(number.text, sizeof number.text, "%d", (int)value);
    return number;
}

static void write_expression(Writer *writer, const Expression *expression, GString *out);

static bool needs_brackets(const Writer *writer, const Expression *expression) {
    return expression->type == EXPRESSION_LITERAL ? signbit(expression->values[0])
           : expression->type == EXPRESSION_FORM
               ? expression->form->traits & FORM_INFIX &&
                     !g_hash_table_contains(writer->names, expression)
               : false;
}

// `hole` points at the operand's `$`.
static void write_operand(Writer *writer, const Expression *expression, const char *hole,
                          GString *out) {
    const Expression *operand = expression->operands[hole[1] - '0'];
    bool is_delimited = hole > expression->form->pattern && hole[2] && strchr(",);", hole[2]) &&
                        (hole[-1] == '(' || strchr(",=>", hole[-2]));
    bool is_bracketed = !is_delimited && needs_brackets(writer, operand);
    g_string_append(out, is_bracketed ? "(" : "");
    write_expression(writer, operand, out);
    g_string_append(out, is_bracketed ? ")" : "");
}

// In a batch, a tag keeps the compiler from sharing a generator between cases, or between the two
// kinds of table, which it may then fail to declare.
static void write_generator(Writer *writer, const Expression *table, GString *out) {
    g_string_append(out, "attach(");
    write_expression(writer, table->operands[0], out);
    g_string_append_printf(out, ", %zu)",
                           2 * writer->number + ((table->form->traits & FORM_STATEFUL) != 0));
}

static void write_hole(Writer *writer, const Expression *expression, const char *hole,
                       GString *out) {
    switch (hole[1]) {
    case 'n': g_string_append_printf(out, "%d", expression->count); break;
    case 'l': g_string_append_printf(out, "m%zu%s", writer->label_count++, writer->suffix); break;
    case 'v': g_string_append_c(out, VARIABLE_NAMES[expression->level]); break;
    case 'w': g_string_append_c(out, VARIABLE_NAMES[expression->level + 1]); break;
    default:
        if (*writer->suffix && form_letter(expression->form, hole[1] - '0') == 'g') {
            write_generator(writer, expression, out);
        } else {
            write_operand(writer, expression, hole, out);
        }
    }
}

static void write_expression(Writer *writer, const Expression *expression, GString *out) {
    const char *name = g_hash_table_lookup(writer->names, expression);
    if (name) {
        g_string_append(out, name);
    } else if (expression->type == EXPRESSION_VARIABLE) {
        g_string_append_c(out, VARIABLE_NAMES[expression->level]);
    } else if (expression->type == EXPRESSION_LITERAL) {
        g_string_append(out, literal_text(expression->kind, expression->values[0]).text);
    } else {
        for (const char *at = expression->form->pattern; *at; at++) {
            if (*at == '$') {
                write_hole(writer, expression, at++, out);
            } else {
                g_string_append_c(out, *at);
            }
        }
    }
}

static const char *name_input(Writer *writer, const Expression *input) {
    const char *name = name_from(writer->arena, INPUT_NAMES, writer->input_count++);
    g_string_append_printf(writer->parameters, "%s%s", writer->parameters->len ? ", " : "", name);
    size_t count = MIN(input->value_count, (size_t)writer->ticks);
    g_ptr_array_add(writer->inputs, (char *)list_spec(writer->arena, input->values, count, true));
    return input->kind == KIND_INT ? arena_printf(writer->arena, "int(%s)", name) : name;
}

// A compiler may take the step for a promise about the values.
static double step_of(const Expression *slider) {
    double step = 1;
    for (size_t i = 0; i <= slider->value_count; i++) {
        double value = i < slider->value_count ? slider->values[i] : slider->low;
        while (fmod(value, step) != 0 && step > FINEST_STEP) {
            step /= 2;
        }
    }
    return step;
}

// An int literal would wrap.
static NumberText control_number(double value) {
    return literal_text(fits_int(value) && value == floor(value) ? KIND_INT : KIND_FLOAT, value);
}

static const char *name_slider(Writer *writer, const Expression *slider) {
    const char *name = name_from(writer->arena, SLIDER_NAMES, writer->slider_count++);
    bool is_int = slider->kind == KIND_INT;
    g_string_append_printf(writer->definitions, " %s = %shslider(\"%s%s\", %s, %s, %s, %s)%s;",
                           name, is_int ? "int(" : "", name, writer->suffix,
                           control_number(slider->values[0]).text, control_number(slider->low).text,
                           control_number(slider->high).text, number_text(step_of(slider)).text,
                           is_int ? ")" : "");
    for (size_t i = 1; i < slider->value_count && (int64_t)i * PHASE_TICKS < writer->ticks; i++) {
        if (slider->values[i] != slider->values[i - 1]) {
            g_ptr_array_add(writer->settings,
                            arena_printf(writer->arena, "%s%s=%s@%zu", name, writer->suffix,
                                         number_text(slider->values[i]).text, i * PHASE_TICKS));
        }
    }
    return name;
}

static const char *name_shared(Writer *writer, const Expression *expression) {
    const char *name = name_from(writer->arena, SHARED_NAMES, writer->shared_count++);
    g_string_append_printf(writer->definitions, " %s = ", name);
    write_expression(writer, expression, writer->definitions);
    g_string_append_c(writer->definitions, ';');
    return name;
}

static bool is_shared(const GPtrArray *parts, const Expression *expression) {
    size_t users = 0;
    for (size_t i = 0; i < parts->len; i++) {
        const Expression *part = parts->pdata[i];
        for (size_t j = 0; j < expression_arity(part); j++) {
            users += part->operands[j] == expression;
        }
    }
    return users > 1 && expression->type == EXPRESSION_FORM && expression_stands_alone(expression);
}

static void name_parts(Writer *writer, const Expression *expression) {
    const GPtrArray *parts = expression_parts(writer->arena, expression);
    for (size_t i = 0; i < parts->len; i++) {
        const Expression *part = parts->pdata[i];
        const char *name = part->type == EXPRESSION_INPUT    ? name_input(writer, part)
                           : part->type == EXPRESSION_SLIDER ? name_slider(writer, part)
                           : is_shared(parts, part)          ? name_shared(writer, part)
                                                             : NULL;
        if (name) {
            g_hash_table_insert(writer->names, (Expression *)part, (char *)name);
        }
    }
}

static void write_definition(Writer writer, const char *name, const Expression *expression,
                             GString *out) {
    writer.names = arena_table(writer.arena, NULL, NULL);
    writer.parameters = arena_string(writer.arena);
    writer.definitions = arena_string(writer.arena);
    name_parts(&writer, expression);
    g_string_append(out, name);
    if (writer.parameters->len) {
        g_string_append_printf(out, "(%s)", writer.parameters->str);
    }
    g_string_append(out, " = ");
    write_expression(&writer, expression, out);
    if (writer.definitions->len) {
        g_string_append_printf(out, "\nwith {%s }", writer.definitions->str);
    }
    g_string_append(out, ";\n");
}

static void write_batch(Writer writer, const Expression *const *expressions, size_t count,
                        GString *out) {
    for (size_t i = 0; i < count; i++) {
        writer.number = i;
        writer.suffix = arena_printf(writer.arena, "_%zu", i);
        write_definition(writer, arena_printf(writer.arena, "e%zu", i), expressions[i], out);
    }
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(out, "%se%zu", i ? ", " : "process = ", i);
    }
    g_string_append(out, ";\n");
}

Rendering render(Arena *arena, const Expression *const *expressions, size_t count, int64_t ticks) {
    Writer writer = {arena, ticks, arena_pointers(arena), arena_pointers(arena), .suffix = ""};
    GString *text = arena_string(arena);
    if (count == 1) {
        write_definition(writer, "process", expressions[0], text);
    } else {
        write_batch(writer, expressions, count, text);
    }
    return (Rendering){text->str, {words_finish(writer.inputs), words_finish(writer.settings), 0}};
}
