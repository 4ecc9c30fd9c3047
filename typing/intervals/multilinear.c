#include "typing/intervals/multilinear.h"

#include "typing/intervals/rounding.h"

#include <float.h>

enum { MAX_DEPTH = 3, MAX_TERMS = 15, MAX_VARIABLES = 5 };

// An operation on two earlier terms, or a leaf: a variable or a constant.
typedef struct {
    Op op; // OP_COUNT for a leaf
    size_t left, right;
    Interval values;
    unsigned variables; // a bit for each that it reads
} Term;

typedef struct {
    const Typing *typing;
    Term terms[MAX_TERMS];
    size_t count;
    NodeId variables[MAX_VARIABLES];
    size_t variable_count;
    bool repeats, fails;
} Form;

typedef struct {
    double value, error;
} Estimate;

static unsigned variable_bit(Form *form, NodeId id) {
    size_t index = 0;
    while (index < form->variable_count && form->variables[index] != id) {
        index++;
    }
    if (index == MAX_VARIABLES) {
        form->fails = true;
        return 0;
    }
    form->repeats |= index < form->variable_count;
    form->variable_count = MAX(form->variable_count, index + 1);
    form->variables[index] = id;
    return 1U << index;
}

static bool is_expanded(const Typing *typing, const Node *node) {
    if (node->op == OP_DIV) {
        Interval divisor = typing_operand(typing, node, 1);
        return interval_is_point(divisor) && divisor.low != 0;
    }
    return node->op == OP_ADD || node->op == OP_SUB ||
           (node->op == OP_MUL && node->operands[0] != node->operands[1]);
}

static size_t add_term(Form *form, NodeId id, int depth);

static size_t add_operation(Form *form, const Node *node, int depth) {
    Term term = {.op = node->op};
    term.left = add_term(form, node->operands[0], depth - 1);
    term.right = add_term(form, node->operands[1], depth - 1);
    unsigned left = form->terms[term.left].variables;
    unsigned right = form->terms[term.right].variables;
    form->fails |= node->op == OP_MUL && (left & right);
    term.variables = left | right;
    form->terms[form->count] = term;
    return form->count++;
}

static size_t add_term(Form *form, NodeId id, int depth) {
    const Node *node = typing_node(form->typing, id);
    Interval values = form->typing->intervals[id];
    form->fails |= !interval_is_finite(values);
    bool is_constant = interval_is_point(values);
    if (depth > 0 && !is_constant && is_expanded(form->typing, node)) {
        return add_operation(form, node, depth);
    }
    form->terms[form->count] = (Term){
        .op = OP_COUNT, .values = values, .variables = is_constant ? 0 : variable_bit(form, id)};
    return form->count++;
}

// `unit` covers the program's rounding and that of this calculation.
static Estimate combined(Op op, Estimate a, Estimate b, double unit, double underflow) {
    double value = operator_apply(op, KIND_FLOAT, a.value, b.value);
    double carried = op == OP_MUL   ? fabs(a.value) * b.error + (fabs(b.value) + b.error) * a.error
                     : op == OP_DIV ? a.error / fabs(b.value)
                                    : a.error + b.error;
    return (Estimate){value, carried + unit * (fabs(value) + carried + underflow)};
}

static Estimate at_vertex(const Form *form, unsigned vertex) {
    const Settings *settings = form->typing->settings;
    double unit = unit_roundoff(settings) + 2 * DBL_EPSILON;
    // Denormal errors would make this arithmetic slow.
    double underflow = greatest(smallest_normal(settings), 1e-200);
    Estimate estimates[MAX_TERMS] = {{0, 0}};
    for (size_t i = 0; i < form->count; i++) {
        const Term *term = &form->terms[i];
        estimates[i] =
            term->op == OP_COUNT
                ? (Estimate){term->variables & vertex ? term->values.high : term->values.low, 0}
                : combined(term->op, estimates[term->left], estimates[term->right], unit,
                           underflow);
    }
    return estimates[form->count - 1];
}

static Interval over_vertices(const Form *form) {
    Interval result = interval_empty();
    for (unsigned vertex = 0; vertex < 1U << form->variable_count; vertex++) {
        Estimate estimate = at_vertex(form, vertex);
        double low = estimate.value - estimate.error;
        double high = estimate.value + estimate.error;
        if (!(greatest(-low, high) < largest_float(form->typing->settings)) || isnan(low + high)) {
            return interval_any(KIND_FLOAT);
        }
        result = interval_join(result, interval_between(low, high));
    }
    return interval_rounded(form->typing->settings, interval_between(result.low, result.high));
}

// A weight that is itself a sum or a product may need to stay a variable: less depth does that.
Interval rule_multilinear(const Typing *typing, const Node *node) {
    bool applies = node->kind == KIND_FLOAT && (node->op == OP_ADD || node->op == OP_SUB);
    for (int depth = MAX_DEPTH; applies && depth > 1; depth--) {
        Form form;
        form.typing = typing;
        form.count = form.variable_count = 0;
        form.repeats = form.fails = false;
        add_operation(&form, node, depth);
        if (form.repeats && !form.fails) {
            return over_vertices(&form);
        }
    }
    return interval_any(KIND_FLOAT);
}
