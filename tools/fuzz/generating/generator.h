// Random cases, aimed where compilers go wrong. docs/fuzz.md describes the strategies.
#pragma once

#include "tools/fuzz/generating/specimen.h"

// An array of Specimen, which depend only on the seed, the batch's number and the lab's settings. A
// smaller count gives the first of the same ones.
GPtrArray *generate_batch(const Lab *lab, uint64_t seed, uint64_t batch, size_t count);
