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

typedef enum {
    TIMED = 1,    // depends on time, so is never a constant expression
    SIZED = 2,    // takes a constant n >= 1
    VARIADIC = 4, // takes one operand or more, each with the signature's one letter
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
// The first operator with this name, or OP_COUNT.
Op operator_named(const char *name);

static inline bool op_is_numeric(Op op) {
    return op < OP_LITERAL;
}

static inline bool op_is_foreign(Op op) {
    return op >= OP_SINH && op_is_numeric(op);
}

// The signature's letters.
char operand_letter(Op op, size_t operand);
char result_letter(Op op);
// How tightly an infix operator binds, as in Faust: from 5 (comparisons) to 9 (`@`); else 0.
int infix_priority(Op op);

// The meaning of a numeric operator on operands that have the kinds of its signature. `first` is
// the kind of `a`. The result is exact or a double: round_to gives single precision.
double operator_apply(Op op, Kind first, double a, double b);
bool operator_is_undefined(Op op, double a, double b);
// The same for an operator with a float operand or result, rounded to r's precision.
void operator_apply_mpfr(Op op, mpfr_ptr r, mpfr_srcptr x, mpfr_srcptr y, mpfr_rnd_t m);

// A numeric operator on constants of any kind, converted as the signature says.
Number operator_fold(Op op, const Number *operands, Precision precision);
// `^` is OP_INT_POW for an int base and a constant exponent that passes this test.
static inline bool is_int_exponent(Number exponent) {
    return exponent.kind == KIND_INT && exponent.value >= 1;
}
