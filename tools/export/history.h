// The state of an export: when a signal has a sample, and what its earlier samples were.
//
// A node's wire has its sample in the steps of its beat, and means nothing in the others. So all
// that outlives a step goes through a latch, which keeps the last sample and starts at 0.
#pragma once

#include "tools/export/circuit.h"

// Sets the circuit's `running` and `is_steady`.
void start_timelines(Circuit *circuit);

// One number of a node's sample, in one lane.
typedef struct {
    NodeId node;
    int64_t lane, element;
} Spot;

// The number itself.
Request sample_request(const Circuit *circuit, Spot spot);
NodeId wire_at(Circuit *circuit, Spot spot);

// Whether the beat has a sample in this lane now.
NodeId is_due(Circuit *circuit, Beat beat, int64_t lane);
// How many samples it had before, modulo `modulus`; with 0, modulo 2^32.
NodeId samples_before(Circuit *circuit, Beat beat, int64_t lane, int64_t modulus);
// Whether it had any.
NodeId has_started(Circuit *circuit, Beat beat, int64_t lane);

// The latest sample, this step's included.
NodeId latched(Circuit *circuit, Spot spot);
// For a reader whose latency is `lag` more than the node's, in a step in which it sees the node's
// sample k: sample k - back. Look-ahead reads with `back` below 0.
NodeId sample_before(Circuit *circuit, Spot spot, int64_t back, int64_t lag);
// The same for the node `delay`, an `@` whose amount is the wire `amount`.
NodeId delayed(Circuit *circuit, NodeId delay, Spot spot, NodeId amount, int64_t lag);
