// Random block diagrams: the five compositions, route and the iterations.
#pragma once

#include "tools/fuzz/leaves.h"

// Three signals fed through a random diagram with one output.
const Phrase *random_wiring(const Generator *generator, const Phrase *const *signals);
// A diagram of wires alone, with at least one of each.
const Phrase *plain_wires(Arena *arena, int inputs, int outputs);
