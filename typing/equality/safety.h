// What the second program must not do, even if its outputs are right.
#pragma once

#include "typing/equality/induction.h"
#include "typing/intervals/hazards.h"

typedef struct {
    Typing typing;
    const TermId *terms; // by node
} Side;

// In generated code: an index that may leave its array, or a `%` that may trap. Else NO_NODE.
NodeId find_unsafe_code(const Typing *typing, const GArray *risks);

// Algebra cancels `y / y` and `0 * log(y)`. So this finds an operation of the second side that may
// be undefined where none of the first is, or returns NO_NODE.
NodeId find_own_undefined(const Side sides[2], const GArray *risks, const Multiple *proved);
