// All the laws.
#pragma once

#include "proofs-tests/laws/engine/law.h"

// Each file of papers/ and soundness/ defines one of these, which ends with a law that has no name.
extern const Law CLOCK_LAWS[], ONDEMAND_LAWS[], SIGNAL_LAWS[], TYPE_LAWS[], STABILITY_LAWS[],
    EQUALITY_LAWS[], CONTRACT_LAWS[], ENVIRONMENT_LAWS[], RATE_LAWS[], DIAGRAM_LAWS[],
    IMPEDANCE_LAWS[], ENGINE_LAWS[], MMM_LAWS[];

// An array of `const Law *`, in the order of the manual.
GPtrArray *all_laws(Arena *arena);
