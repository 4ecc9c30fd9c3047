// The front end of the .sig language.
#pragma once

#include "semantics/signal/graph.h"

// The raw graph of a program, or NULL after reporting an error.
Graph *sig_read(Context *context, const Source *source);
