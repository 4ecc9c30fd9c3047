// The constructs that generated programs are made of.
#pragma once

#include <stddef.h>

typedef enum {
    FAMILY_ARITHMETIC,
    FAMILY_LOGIC,
    FAMILY_MATH,
    FAMILY_TIME,
    FAMILY_TABLE,
    FAMILY_LANGUAGE,
    // Those of --features.
    FAMILY_CLOCKS,
    FAMILY_RATES,
    FAMILY_GATES,
    FAMILY_LIBRARY,
    FAMILY_COUNT
} Family;

typedef enum {
    FORM_INFIX = 1,    // needs brackets as an operand
    FORM_PLAIN = 2,    // mostly just shows another construct's fault, so it is blamed last
    FORM_STATEFUL = 4, // varies even when its operands are constant
    FORM_WIDGET = 8,   // is part of the user interface
    FORM_RATE = 16,    // reads the sample rate
    FORM_BRITTLE = 32, // the compiler may fail an assertion if it is delayed
} FormTrait;

// In a pattern, $0 to $3 are the operands, $n is a count, $l a label, and $v and $w are the
// variables that the form binds.
//
// A signature has a letter for each operand, a colon, and the result: i int, f float, n the join of
// the operands in capitals. The letter says what the operand is to be:
//   a anything       i mostly an int   b a delay or an index   g a table's generator
//   z not zero       p positive        u in [-1, 1]            e small
//   s in [0, 31]     m outside (-1, 1) n a count               d a block diagram
//   c a constant     v not a constant  k a constant, mostly an int
//   r may use $v     w may use $v and $w
typedef struct {
    const char *name; // in the names of causes; similar forms share one
    const char *pattern;
    const char *signature;
    unsigned traits;
    Family family;
    unsigned weight; // within its family
} Form;

// The forms that the generator draws from.
const Form *all_forms(size_t *count);
// The first of those with this name, which must exist.
const Form *form_named(const char *name);

size_t form_arity(const Form *form);
// In lower case.
char form_letter(const Form *form, size_t operand);
// How many variables it binds.
int form_binds(const Form *form);
