// A proof as obligations for an SMT solver: docs/prove.md. They are stated from what the terms
// mean, and not from the kernel's polynomials. No verdict depends on this.
#pragma once

#include "typing/equality.h"
#include "typing/smt/script.h"

void smt_export(SmtScript *script, const AcceptedProof *proof);
// It exports each proof that it is shown.
ProofObserver smt_observer(SmtScript *script);
