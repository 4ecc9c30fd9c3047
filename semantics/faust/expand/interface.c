// Widgets, groups and soundfiles: their labels and their numbers.
#include "semantics/faust/expand/expander.h"

#include <string.h>

// Wider formats are taken for this one.
enum { WIDEST_NUMBER = 4 };

// "%" [digits] (name | "{" name "}")
typedef struct {
    int width;
    const char *name;
    size_t length; // of the name; 0 if the "%" starts no variable part
    const char *end;
} VariablePart;

static VariablePart read_variable_part(const char *text) {
    VariablePart part = {0};
    for (text++; g_ascii_isdigit(*text); text++) {
        part.width = MIN(WIDEST_NUMBER, part.width * 10 + *text - '0');
    }
    bool is_braced = *text == '{';
    part.name = text + is_braced;
    part.end = part.name;
    if (g_ascii_isalpha(*part.name) || *part.name == '_') {
        while (g_ascii_isalnum(*part.end) || *part.end == '_') {
            part.end++;
        }
    }
    part.length = is_braced && *part.end != '}' ? 0 : (size_t)(part.end - part.name);
    part.end += is_braced;
    return part;
}

static bool append_variable(Expander *expander, GString *label, VariablePart part,
                            const Place *place, Environment *environment) {
    Expr *name = ARENA_NEW(expander->budget.arena, Expr, 1);
    name->kind = EXPR_NAME;
    name->place = *place;
    name->text = lexicon_name(&expander->lexicon, part.name, part.length);
    double value = 0;
    bool known = evaluate_number(expander, name, environment, "a variable in a label", &value);
    g_string_append_printf(label, "%*d", part.width, saturate(value));
    return known;
}

const char *evaluate_label(Expander *expander, const Expr *expr, Environment *environment) {
    g_autoptr(GString) label = g_string_new(NULL);
    for (const char *next = expr->text; *next;) {
        VariablePart part = *next == '%' ? read_variable_part(next) : (VariablePart){0};
        if (!part.length) {
            g_string_append_c(label, *next);
            next += next[0] == '%' && next[1] == '%' ? 2 : 1;
        } else if (append_variable(expander, label, part, &expr->place, environment)) {
            next = part.end;
        } else {
            return NULL;
        }
    }
    expander->budget.steps += (int64_t)(label->len / sizeof(Box));
    return byte_table_intern(&expander->store.payloads, label->str);
}

Box *evaluate_element(Expander *expander, const Expr *expr, Environment *environment) {
    Element element;
    memset(&element, 0, sizeof element); // its padding is part of a key
    element.kind = expr->detail;
    element.label = evaluate_label(expander, expr, environment);
    double numbers[] = {0, 0, 1, 1}; // a button's; a bargraph has only the middle two
    for (uint32_t i = 0; i < expr->part_count; i++) {
        if (!evaluate_number(expander, expr->parts[i], environment, "a parameter of a widget",
                             &numbers[i + (element.kind == ELEMENT_BARGRAPH)])) {
            return NULL;
        }
    }
    element.init = numbers[0];
    element.min = numbers[1];
    element.max = numbers[2];
    element.step = numbers[3];
    BoxStore *store = &expander->store;
    const Element *shared = byte_table_enter(&store->payloads, &element, sizeof element)->bytes;
    return box_make(store, &(Box){.kind = BOX_WIDGET, .element = shared, .place = &expr->place});
}

Box *evaluate_group(Expander *expander, const Expr *expr, Environment *environment) {
    Box model = {.kind = BOX_GROUP,
                 .group = {evaluate_label(expander, expr, environment), (char)expr->detail},
                 .place = &expr->place};
    return box_remake(&expander->store, &model, evaluate(expander, expr->parts[0], environment),
                      NULL);
}

Box *evaluate_soundfile(Expander *expander, const Expr *expr, Environment *environment) {
    Box model = {.kind = BOX_SOUNDFILE,
                 .inputs = 2,
                 .text = evaluate_label(expander, expr, environment),
                 .place = &expr->place};
    if (!evaluate_count(expander, expr->parts[0], environment, "the number of channels",
                        &model.outputs)) {
        return NULL;
    }
    model.outputs += 2;
    return box_make(&expander->store, &model);
}
