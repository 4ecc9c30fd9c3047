// The verdict of `prove`: one program against its generated code, or another program, for every
// input.
#pragma once

#include "interp/compare/compare.h"
#include "typing/smt/script.h"

// From best to worst.
typedef enum {
    PROOF_PROVED,
    PROOF_OPEN,
    PROOF_UNSUPPORTED,
    PROOF_REFUTED,
    PROOF_VERDICTS
} ProofVerdict;

typedef struct {
    ProofVerdict verdict;
    const char *message;    // why it is not proved, or NULL
    Place places[2];        // to look at on each side, each with its line as its message
    Op op;                  // at the first place
    GArray *remarks;        // of Place, or NULL: on the controls of the two sides
    GArray *sample_rates;   // of int: at which it is proved; empty if the rate is never read
    int block_size;         // the only one at which it is proved; 0 if it is proved at all
    GPtrArray *exceptions;  // of text: what `proved` does not promise of these two
    double bound_db;        // on the gain of the difference, if the proof rests on one; else NaN
    SmtScript *obligations; // if the request `certifies`; whole only if it is proved
    bool needs_fwrapv;      // it is of C in which a signed operation may wrap
    bool is_rejected;       // the program has no meaning
} Proof;

// NULL for PROOF_VERDICTS.
const char *proof_verdict_name(ProofVerdict verdict);

// What is not proved is compared, to refute it. `*outcome` takes that comparison, in `run_arena`,
// or NULL. If `outcome` is itself NULL, nothing is run. The rest is as for `compare`.
const Proof *prove(Arena *arena, Reference *reference, const CompiledSide *compiled,
                   Arena *run_arena, const Outcome **outcome);
