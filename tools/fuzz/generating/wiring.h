// Random block diagrams: the five compositions, route and the iterations.
#pragma once

#include "tools/fuzz/generating/leaves.h"

// Three signals fed through a random diagram with one output.
const Expression *random_wiring(const Generator *generator, const Expression *const *signals);
// A diagram of wires alone, with at least one of each.
const Expression *plain_wires(Arena *arena, int inputs, int outputs);
