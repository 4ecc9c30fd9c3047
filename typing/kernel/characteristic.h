// A loop's characteristic polynomial, in the spare variable, and where its roots are.
#pragma once

#include "typing/kernel/symbols.h"

enum { MOST_EXACT_HEADS = 24, MOST_ORDER = 24 };

// What a head does to its input: it multiplies it by `factor` w^power, where w delays by a sample.
typedef struct {
    double factor;
    unsigned power;
} Shift;

// det(I - W M), where W has the heads' shifts. It is 0 at w = 1/z for each pole z.
const Fraction *characteristic(Symbols *symbols, const Shift *shifts);
// w = (1 + margin) (1 - s) / (1 + s) takes the poles that are inside the circle, by that margin, to
// the left of the axis.
const Fraction *in_the_plane(const Algebra *algebra, const Fraction *polynomial, unsigned order,
                             double margin);
bool roots_are_left(Symbols *symbols, const Fraction *polynomial, unsigned order);
// The coefficient of Ω^(2k) in |p(iΩ)|².
const Fraction *power_coefficient(const Algebra *algebra, const Fraction *polynomial, unsigned k);
// Whether |a| > |b| on the whole axis.
bool is_greater_on_the_axis(Symbols *symbols, const Fraction *a, const Fraction *b, unsigned order);
