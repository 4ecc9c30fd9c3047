// What equality over the reals leaves out: operations that may be undefined, and loops that may
// overflow. Whatever one side computes must have its like at the same place on the other, or be
// harmless.
#pragma once

#include "typing/equality/certificate.h"
#include "typing/intervals/hazards.h"

// Compares what flows into pairs of terms that are equal, or nearly. `is_unmatched` marks each
// term of the first terms' side that has no like at some place. Returns one of those that is not
// finite, or may be undefined if `minds_risks`; else NO_TERM.
TermId find_surplus(const Terms *terms, const Multiple *claims, const TermId *own,
                    const TermId *other, size_t count, bool minds_risks, bool *is_unmatched);

// A node of generated code that may leave its array or trap, or NO_NODE.
NodeId find_unsafe_code(const Typing *typing, const GArray *risks);
