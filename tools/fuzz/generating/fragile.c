#include "tools/fuzz/generating/fragile.h"

typedef bool (*OperandTest)(const Expression *parent, size_t index);

static bool has_operand(const Expression *root, OperandTest test) {
    bool is_found = false;
    for (size_t i = 0; i < expression_arity(root) && !is_found; i++) {
        is_found = test(root, i) || has_operand(root->operands[i], test);
    }
    return is_found;
}

static bool has_wrong_constancy(const Expression *parent, size_t index) {
    char letter = form_letter(parent->form, index);
    unsigned uses = parent->operands[index]->uses;
    return letter == 'c' || letter == 'k' ? uses != 0
                                          : letter == 'v' && !(uses & (USES_OUTSIDE | USES_TIME));
}

bool is_forbidden(const Expression *expression) {
    return has_operand(expression, has_wrong_constancy);
}

// The compiler moves a delay inwards, past a constant factor.
static bool is_brittle_and_delayed(const Expression *parent, size_t index) {
    return parent->operands[index]->uses & USES_BRITTLE && parent->form->traits & FORM_STATEFUL &&
           parent->form->family != FAMILY_TABLE;
}

// A bargraph of an int may upset the compiler's types, and simplification may make an int.
static bool is_displayed(const Expression *parent) {
    return parent->form->traits & FORM_WIDGET;
}

static bool is_small_constant_modulus(const Expression *parent, size_t index) {
    const Expression *operand = parent->operands[index];
    return form_letter(parent->form, index) == 'm' && !parent->uses &&
           operand->type == EXPRESSION_LITERAL && fabs(operand->low) < 1;
}

static bool is_table_in_generator(const Expression *parent, size_t index) {
    return form_letter(parent->form, index) == 'g' && parent->operands[index]->uses & USES_TABLE;
}

static bool writes_int_among_floats(const Expression *parent, size_t index) {
    return parent->form->family == FAMILY_TABLE && form_letter(parent->form, index) == 'a' &&
           parent->operands[index]->kind == KIND_INT && parent->kind == KIND_FLOAT;
}

// The ondemand branch rejects much of what a recursion or another clock feeds to a clock.
static bool crosses_into_clock(const Expression *parent, size_t index) {
    unsigned own = form_binds(parent->form) ? 1U << parent->level : 0;
    return parent->form->family == FAMILY_CLOCKS &&
           parent->operands[index]->uses & USES_VARIABLES & ~own;
}

// It also fails an assertion when it up-samples arithmetic on an int and a float.
static bool upsamples_arithmetic(const Expression *parent, size_t index) {
    const Expression *operand = parent->operands[index];
    return strstr(parent->form->name, "upsampling") && index + 2 == expression_arity(parent) &&
           operand->type == EXPRESSION_FORM;
}

static bool is_fragile_operand(const Expression *parent, size_t index) {
    return is_brittle_and_delayed(parent, index) || is_small_constant_modulus(parent, index) ||
           is_table_in_generator(parent, index) || writes_int_among_floats(parent, index) ||
           is_displayed(parent) || crosses_into_clock(parent, index) ||
           upsamples_arithmetic(parent, index);
}

bool is_fragile(const Expression *expression) {
    return has_operand(expression, is_fragile_operand);
}
