// Which terms may be multiples of each other. Nothing trusts this.
#pragma once

#include "typing/equality/induction.h"

// By term. Free it with g_free.
Multiple *guess_multiples(const Term *terms, TermId count, Precision precision,
                          const bool *is_live);
