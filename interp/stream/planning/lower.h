// From the nodes of a graph to the signals of a network: first their values, and their taints only
// once an operation has been undefined.
#pragma once

#include "interp/stream/network.h"

typedef struct {
    Signal *values;
    Signal *taints;    // NULL before lower_taints
    GArray *delivered; // of Taint: see taps.h
} Tap;

// An operation that may be undefined.
typedef struct {
    Signal *watch;
    Signal *stamp; // NULL before lower_taints
    Hazard hazard;
    uint32_t operand; // the index or the amount at fault; else 0
} Fault;

typedef struct {
    Network *network;
    Tap *taps;
    size_t tap_count;
    GArray *needed; // of NodeId: those whose taints can reach a tap, in order
    GArray *faults; // of Fault: theirs, in the same order
    bool reads_tainted_table;
    bool has_taints;
} Lowering;

// The first `tap_count` roots are taps. Both halt the network after reporting an error.
Lowering lower_values(Network *network, const NodeId *roots, size_t root_count, size_t tap_count);
void lower_taints(Lowering *lowering);
