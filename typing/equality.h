// The proof that two programs compute the same: docs/prove.md.
#pragma once

#include "semantics/signal/graph.h"
#include "typing/equality/gain_bound.h"

typedef struct {
    bool is_proved;
    double bound_db; // if some outputs are equal only up to it: see gain_bound.h; else NaN
    const Node
        *undefined;     // if it is proved: an operation of ours that may end the theorem, or NULL
    bool has_run_out;   // the search, of its budget
    const char *reason; // why it is not proved
    const Origin *places[2]; // to look at, on each side; either may be NULL
    Op op;                   // of the first place
} Equality;

// What the kernel has accepted.
typedef struct {
    const Terms *terms;
    const bool *is_live;                  // by term
    const Step *steps;                    // by term
    const GainBound *const *bounds;       // by output; NULL for one that is exact
    const TermId *outputs[2], *clocks[2]; // by side and output; the base clock is NO_TERM
    size_t output_count;
    const Graph *code;        // the second side, if it was read from C; else NULL
    const TermId *code_terms; // by node of that
} AcceptedProof;

// It is shown a proof once that is complete, and may keep nothing of it.
typedef struct {
    void (*show)(void *data, const AcceptedProof *proof);
    void *data;
} ProofObserver;

// At the sample rate and the block size of each graph's settings, which should agree. `partners`
// gives each of our controls its index among theirs, or SIZE_MAX. If `is_code`, theirs was read
// from C, and must also keep within its arrays and never trap. `observer` may be NULL.
Equality prove_equality(Arena *arena, const Graph *ours, const Graph *theirs,
                        const size_t *partners, bool is_code, const ProofObserver *observer);

struct Certificate;
struct SearchRequest;

// A stand-in for find_certificate. Nothing that it returns can make a false proof.
typedef struct {
    struct Certificate (*find)(Arena *arena, const struct SearchRequest *request, void *data);
    void *data;
} Searcher;

Equality prove_equality_with(Arena *arena, const Graph *ours, const Graph *theirs,
                             const size_t *partners, bool is_code, Searcher searcher);
