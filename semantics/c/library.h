// The functions that generated C takes from its headers and its host.
#pragma once

#include "semantics/signal/operator.h"

// OP_COUNT unless it is a function of math.h that the graph has. `*is_single` is whether it is the
// one for floats.
Op c_math_operator(const char *name, bool *is_single);
bool c_is_library_function(const char *name);
