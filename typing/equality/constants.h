// The rational number that each constant stands for in a proof.
#pragma once

#include "typing/equality/terms.h"

// A literal of generated code may stand for a number that is this near to it, against its size.
static inline double literal_tolerance(Precision precision) {
    return precision == PRECISION_SINGLE ? 0x1p-23 : 0x1p-48;
}

// A number of up to 15 digits is read as that decimal, so that 0.1 is a tenth; any other, as the
// double that it is. `is_compiled` if a compiler folds it.
Constant constant_of_literal(const Terms *terms, Kind kind, double value, bool is_compiled);

// For a finite number.
Constant constant_as_executed(Arena *arena, double value);

// Whether a float literal of generated code may stand for `meaning`. A whole number or a simple
// fraction stands only for itself, and nothing else stands for one.
bool literal_may_mean(Precision precision, double literal, mpq_srcptr meaning);

// Arithmetic is exact, and any other function gives the double that is nearest to its true value.
// But the result is the one that the program computes if the operation jumps, as a cast or a
// comparison does, or if rounding has moved it by more than 2^-30 of its size or of its distance
// from 1 (2^-14 in single precision). A compiler rearranges the constants of `init`, so against its
// code in single precision it is 2^-10.
Constant constant_result(const Terms *terms, Op op, const Term *a, const Term *b);
