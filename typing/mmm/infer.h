// The typing judgement of λmmm: Γ ⊢ e : τ, at a stage.
#pragma once

#include "semantics/mmm/resolve.h"
#include "typing/mmm/types.h"

// The longest delay: up to here single precision holds every whole number.
enum { MMM_LONGEST_DELAY = 1 << 24 };

// Gives the module's variables and terms their types, and returns that of its last statement. At
// the main stage this is `dsp`, which must take and give numbers. Returns NULL after errors.
Type *mmm_infer(Module *module);
