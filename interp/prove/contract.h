// The contract with the host, on top of the equality of the outputs: docs/prove.md.
#pragma once

#include "interp/compare/pairing.h"
#include "typing/equality.h"

// Whether a program that was read without `host.is_modelled` must be read again with it.
bool needs_reading_for_host(const Program *program);

// As prove_equality, for two programs that were read for their host. `exceptions` is set to the
// texts, in `arena`, that say what the proof does not promise.
Equality prove_with_contract(Arena *arena, const Program *const programs[2], const Pairing *pairing,
                             const ProofObserver *observer, GPtrArray *exceptions);

// Whether a side is C in which a signed operation may wrap.
bool needs_fwrapv(const Program *const programs[2], const Pairing *pairing);
