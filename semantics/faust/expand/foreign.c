// Foreign code. What C's math.h offers, the sample rate and the block size become primitives.
#include "semantics/faust/expand/expander.h"

#include <string.h>

typedef struct {
    const char *name;
    Op op;
} Alias;

// Functions whose operator has another name.
static const Alias FUNCTIONS[] = {{"pow", OP_POW},
                                  {"fabs", OP_ABS},
                                  {"fmin", OP_MIN},
                                  {"fmax", OP_MAX},
                                  {"nearbyint", OP_RINT},
                                  {"lrint", OP_RINT},
                                  {"lround", OP_ROUND},
                                  {"scalbn", OP_LDEXP},
                                  {"drem", OP_REMAINDER},
                                  {"llrint", OP_RINT},
                                  {"llround", OP_ROUND},
                                  {"scalbln", OP_LDEXP},
                                  {"nexttoward", OP_NEXTAFTER},
                                  {"pow10", OP_EXP10},
                                  {"gamma", OP_LGAMMA},
                                  {"isless", OP_LT},
                                  {"islessequal", OP_LE},
                                  {"isgreater", OP_GT},
                                  {"isgreaterequal", OP_GE},
                                  {NULL, OP_COUNT}};

static const Alias VARIABLES[] = {{"fSamplingFreq", OP_SAMPLE_RATE},
                                  {"fSampleRate", OP_SAMPLE_RATE},
                                  {"count", OP_BLOCK_SIZE},
                                  {NULL, OP_COUNT}};

static Op find_alias(const Alias *alias, const char *name) {
    while (alias->name && !g_str_equal(alias->name, name)) {
        alias++;
    }
    return alias->op;
}

static Op function_named(const char *name) {
    Op op = operator_named(name);
    bool is_function =
        op_has(op, MATH_H | FFUNCTION) || op == OP_ABS || op == OP_MIN || op == OP_MAX;
    return is_function ? op : find_alias(FUNCTIONS, name);
}

// sinf and sinl are sin.
static Op built_in(const Foreign *foreign) {
    if (!foreign->arguments) {
        return find_alias(VARIABLES, foreign->name);
    }
    Op op = function_named(foreign->name);
    if (op == OP_COUNT &&
        (g_str_has_suffix(foreign->name, "f") || g_str_has_suffix(foreign->name, "l"))) {
        g_autofree char *stem = g_strndup(foreign->name, strlen(foreign->name) - 1);
        op = function_named(stem);
    }
    return op != OP_COUNT && operator_of(op)->arity == strlen(foreign->arguments) ? op : OP_COUNT;
}

// The cast to a declared type, where the operator's own letter does not already imply it.
static Box *conversion(BoxStore *store, char declared, char implied, const Place *place) {
    return declared == implied || declared == 'a'
               ? box_leaf(store, BOX_WIRE, place)
               : box_primitive(store, declared == 'i' ? OP_INT : OP_FLOAT, place);
}

static Box *with_conversions(BoxStore *store, Op op, const Foreign *foreign, const Place *place) {
    Box *box = box_primitive(store, op, place);
    Box *arguments[2];
    unsigned arity = operator_of(op)->arity;
    for (unsigned i = 0; i < arity; i++) {
        // `^` would stay among the ints, and C's pow does not.
        char implied = (char)(op == OP_POW ? 'n' : operand_letter(op, i));
        arguments[i] = conversion(store, foreign->arguments[i], implied, place);
    }
    if (arity) {
        Box *all = box_chain(store, BOX_PARALLEL, arguments, arity, place);
        box = box_compose(store, BOX_SEQUENCE, all, box, place);
    }
    Box *result = conversion(store, kind_name(foreign->result)[0], result_letter(op), place);
    return box_compose(store, BOX_SEQUENCE, box, result, place);
}

// signbit(x) is copysign(1, x) < 0, and isfinite(x) is abs(x) < inf. Else NULL.
static Box *as_comparison(BoxStore *store, const Foreign *foreign, const Place *place) {
    bool is_sign = g_regex_match_simple("^signbit[fl]?$", foreign->name, 0, 0);
    if (!foreign->arguments || strlen(foreign->arguments) != 1 ||
        !(is_sign || g_regex_match_simple("^(is)?finite[fl]?$", foreign->name, 0, 0))) {
        return NULL;
    }
    Box *x = conversion(store, foreign->arguments[0], 'n', place);
    x = is_sign
            ? box_compose(store, BOX_PARALLEL,
                          box_number(store, constant_of((Number){KIND_FLOAT, 1}), place), x, place)
            : x;
    x = box_compose(store, BOX_SEQUENCE, x,
                    box_primitive(store, is_sign ? OP_COPYSIGN : OP_ABS, place), place);
    x = box_compose(
        store, BOX_PARALLEL, x,
        box_number(store, constant_of((Number){KIND_FLOAT, is_sign ? 0 : INFINITY}), place), place);
    x = box_compose(store, BOX_SEQUENCE, x, box_primitive(store, OP_LT, place), place);
    return box_compose(store, BOX_SEQUENCE, x,
                       conversion(store, kind_name(foreign->result)[0], 'i', place), place);
}

Box *evaluate_foreign(Expander *expander, const Expr *expr) {
    const Foreign *foreign = expr->foreign;
    Op op = built_in(foreign);
    if (op != OP_COUNT) {
        return with_conversions(&expander->store, op, foreign, &expr->place);
    }
    Box *comparison = as_comparison(&expander->store, foreign, &expr->place);
    if (comparison) {
        return comparison;
    }
    Box model = {.kind = BOX_FOREIGN,
                 .inputs = foreign->arguments ? (uint32_t)strlen(foreign->arguments) : 0,
                 .outputs = 1,
                 .foreign = foreign,
                 .place = &expr->place};
    return box_make(&expander->store, &model);
}
