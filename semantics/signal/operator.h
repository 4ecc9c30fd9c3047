// What the table of operators says, as functions.
#pragma once

#include "semantics/signal/hazard.h"
#include "semantics/signal/number.h"
#include "semantics/signal/operator_table.h"

#include <mpfr.h>
#include <stddef.h>

#define OPERATOR_ID(id, ...) OP_##id,
typedef enum { NUMERIC_OPERATORS(OPERATOR_ID) STRUCTURAL_OPERATORS(OPERATOR_ID) OP_COUNT } Op;
#undef OPERATOR_ID
#define OPERATOR_PLACE(id, ...) PLACE_OF_##id,
enum { NUMERIC_OPERATORS(OPERATOR_PLACE) NUMERIC_OP_COUNT };
#undef OPERATOR_PLACE

typedef enum {
    TIMED = 1,         // depends on time, so is never a constant expression
    SIZED = 2,         // takes a constant n >= 1
    VARIADIC = 4,      // takes one operand or more, each with the signature's one letter
    IS_ARITHMETIC = 8, // + - * /
    IS_COMPARISON = 16,
    TO_WHOLE = 32,    // rounds a float to a whole float
    MATH_H = 64,      // a primitive of Faust that is the function of math.h with this name
    FFUNCTION = 128,  // a function of math.h that Faust reaches through `ffunction`
    HOMONYM = 256,    // its name, by itself, stands for another operator
    OF_RATES = 512,   // changes the rate
    OF_CLOCKS = 1024, // makes a clock, or enters or leaves one
} OperatorTrait;

typedef struct {
    const char *name;
    const char *signature;
    unsigned arity;
    unsigned traits;
    Hazard hazard; // of a numeric operator
    const char *meaning;
} Operator;

const Operator *operator_of(Op op);
// OP_COUNT if there is none.
Op operator_named(const char *name);
// Whether it has any of these traits. OP_COUNT has none.
bool op_has(Op op, unsigned traits);

static inline bool op_is_numeric(Op op) {
    return (int)op < NUMERIC_OP_COUNT;
}

static inline bool op_is_foreign(Op op) {
    return op_has(op, FFUNCTION);
}

static inline bool op_can_wrap(Op op) {
    return op == OP_ADD || op == OP_SUB || op == OP_MUL || op == OP_NEG || op == OP_ABS ||
           op == OP_SHL || op == OP_INT_POW;
}

static inline bool op_is_arithmetic(Op op) {
    return op_has(op, IS_ARITHMETIC);
}

static inline bool op_is_comparison(Op op) {
    return op_has(op, IS_COMPARISON);
}

// The signature's letters.
char operand_letter(Op op, size_t operand);
char result_letter(Op op);
// The kind that a letter asks for, of a value that has the kind `own`.
Kind kind_for(char letter, Kind join, Kind own);
// How tightly an infix operator binds, as in Faust: from 5 (comparisons) to 9 (`@`); else 0.
int infix_priority(Op op);

// The meaning of a numeric operator on operands that have the kinds of its signature. `first` is
// the kind of `a`. The result is exact or a double: round_to gives single precision.
double operator_apply(Op op, Kind first, double a, double b);
bool operator_is_undefined(Op op, double a, double b);
// The same for an operator with a float operand or result, rounded to r's precision.
void operator_apply_mpfr(Op op, mpfr_ptr r, mpfr_srcptr x, mpfr_srcptr y, mpfr_rnd_t m);

// The operand that `select2` or `select3` gives.
unsigned chosen_operand(Op op, double selector);
// A numeric operator on constants of any kind, converted as the signature says.
Number operator_fold(Op op, const Number *operands, Precision precision);
// `^` is OP_INT_POW for an int base and a constant exponent that passes this test.
static inline bool is_int_exponent(Number exponent) {
    return exponent.kind == KIND_INT && exponent.value >= 1;
}
