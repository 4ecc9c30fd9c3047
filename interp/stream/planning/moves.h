// Building the signals of one node. An operator that moves samples about moves their taints in the
// same way, so it is built by the same code for both.
#pragma once

#include "interp/stream/network.h"

// The values of the nodes, or their taints.
typedef struct {
    Network *network;
    Signal **of_node;
    Signal *untainted; // NULL for values; else it stands for the taints of all that has none
    GPtrArray *ahead;  // the stand-ins for nodes that were read before they were built
} Layer;

// The node being built.
typedef struct {
    Layer *layer;
    NodeId id;
    const Node *node;
    Domain *domain;
    int64_t width;
} Site;

Site site_of(Layer *layer, NodeId id);
// Connects the stand-ins, once all nodes are built.
void layer_finish(Layer *layer);

// The value of an operand, in whichever layer.
static inline Signal *site_value(Site site, size_t operand) {
    return site.layer->network->shared->values[site.node->operands[operand]];
}

// network_add, with the site's node, domain and width.
Signal *build_signal(Site site, Signal model, Signal *const *operands);
Signal *build_constant(Site site, double value);
// Repeats the operands to the site's width.
Signal *build_formula(Site site, Meaning meaning, uint32_t arity, Signal *const *operands);
Signal *build_fit(Site site, Signal *x);
// `x` with a sample for each tick, even if it is uniform.
Signal *build_stream(Site site, Signal *x);
// A copy of the node's signal, which nothing else reads.
Signal *build_tap(Site site);
// ACTION_SAMPLE, ACTION_STUFF or ACTION_HOLD of `x` on the clock that is the node's operand 1.
Signal *build_clocked(Site site, Action action, Signal *x);
// A table with these first contents, or zeros for NULL. An OP_RWTABLE writes `written`.
Signal *build_table(Site site, double *contents, Signal *written);
// Any other structural operator with operands of the letter n, on the site's layer.
Signal *build_move(Site site);

// The operand that a selection always picks, or 0 if that varies or it is no selection.
size_t fixed_choice(const Shared *shared, const Node *node);
