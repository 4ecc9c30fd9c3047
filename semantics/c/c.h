// The front end of the C that Faust generates: docs/prove.md. It executes `init` and one tick of
// `compute` symbolically. What it does not understand is `unsupported`.
#pragma once

#include "semantics/signal/graph.h"

// With `host.is_modelled`, it also checks the contract with the host.
// The raw graph, or NULL after reporting an error. It sets the context's precision to the code's.
Graph *c_read(Context *context, const Source *source);

// The precision that the comment at the top of generated code names, or else `fallback`.
Precision c_precision(const Source *source, Precision fallback);
