// What equality over the reals leaves out: operations that may be undefined, and loops that may
// overflow. Whatever one side computes must have its like at the same place on the other, or be
// harmless.
#pragma once

#include "typing/equality/certificate.h"
#include "typing/intervals/hazards.h"

// A constant that is not finite, or a loop of vectors, into which no term shows a way.
static inline bool term_is_never_safe(const Term *term) {
    return term->form == TERM_ATOM && (term->op == OP_LITERAL || term->op == OP_ALIAS);
}

// Compares what flows into pairs of terms that are equal, or nearly. `is_unmatched` marks each
// term of the first terms' side that has no like at some place. Returns one of those that may be
// undefined or not finite; else NO_TERM.
TermId find_surplus(const Terms *terms, const Multiple *claims, const TermId *own,
                    const TermId *other, size_t count, bool *is_unmatched);

// By term: whether an output is not finite whenever it is not.
bool *find_strictly_read(Arena *arena, const Terms *terms, const TermId *outputs, size_t count);

// A node of generated code that may leave its array or trap, or NO_NODE.
NodeId find_unsafe_code(const Typing *typing, const GArray *risks);
