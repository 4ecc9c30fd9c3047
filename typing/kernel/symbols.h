// A loop's coefficients as exact fractions. Near the edge of stability their sums cancel almost
// wholly, which intervals cannot follow. Whatever is no arithmetic, such as a control or a tangent,
// becomes a variable that ranges over its interval.
#pragma once

#include "typing/kernel/bernstein.h"
#include "typing/kernel/linear.h"

// The last variable is left for the caller.
enum { SPARE_VARIABLE = FRACTION_VARIABLES - 1 };

typedef struct {
    Algebra algebra;
    const LinearLoop *loop;
    const Interval *intervals;
    GHashTable *known;  // node to Fraction
    GHashTable *orders; // a `min` or a `max` to the sign of its first operand less its second
    NodeId variables[FRACTION_VARIABLES];
    Real ranges[FRACTION_VARIABLES];
    size_t count;
    int cuts;    // that the search for one sign may make
    int nesting; // of square roots whose signs are being worked out
} Symbols;

Symbols symbols_new(Algebra algebra, const LinearLoop *loop, const Interval *intervals);
// A row of the loop's matrix. An entry is NULL if it cannot be had.
const Fraction **symbols_row(Symbols *symbols, size_t row);
bool symbols_is_root(const Symbols *symbols, size_t variable);
// The square of a variable in terms of the others; NULL if nothing is known of it.
const Fraction *symbols_square(Symbols *symbols, size_t variable);
// With the squares of roots and of sines worked out.
const Fraction *symbols_reduced(Symbols *symbols, const Fraction *fraction);
// As sign_over, on the variables' ranges.
int symbols_sign(Symbols *symbols, const Fraction *fraction, bool strictly);
