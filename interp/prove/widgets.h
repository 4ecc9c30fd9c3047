// The widgets of the two sides of a proof, as a host sees them. Only contract.c uses this.
#pragma once

#include "interp/compare/pairing.h"
#include "typing/equality.h"

typedef struct {
    Arena *arena;
    const Graph *graphs[2];
    HostView views[2];
    const Pairing *pairing; // of the controls
    bool is_code[2], reads_block_size[2];
    bool is_strict;    // a side is generated code, so the widgets must be the same
    bool has_paths;    // both sides are in languages whose controls have groups and steps
    bool skip_root[2]; // the compiler has put the program's name before the paths
    bool has_twins, reverses_twins; // bargraphs with the same labels, and how they pair
    GArray *shown[2];               // of size_t: the bargraphs that are compared, pair by pair
    GHashTable *written;            // for plain_path
    GPtrArray *exceptions;
    const ProofObserver *observer; // or NULL
    Equality failure;              // the first, if it has a reason
} Contract;

void fail_on(Contract *contract, size_t side, const Origin *origin, const char *reason);
// As plain_path, and without the program's name.
const char *path_for_host(const Contract *contract, size_t side, const char *path);
// Pairs the bargraphs too. Sets `failure`, or adds to `exceptions`.
void compare_widgets(Contract *contract);

static inline size_t own_outputs(const Contract *contract, size_t side) {
    return contract->graphs[side]->outputs->len - contract->views[side].bargraphs->len;
}

static inline const Bargraph *bargraph_at(const Contract *contract, size_t side, size_t index) {
    return &g_array_index(contract->views[side].bargraphs, Bargraph, index);
}

static inline NamedSignal *shown_signal(const Contract *contract, size_t side, size_t index) {
    return graph_output(contract->graphs[side], own_outputs(contract, side) + index);
}
