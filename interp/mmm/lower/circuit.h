// Numbers that may vary from tick to tick, as nodes of the signal graph, each on its clock.
#pragma once

#include "interp/mmm/budget.h"
#include "semantics/signal/sharing.h"

typedef struct Region Region;

// A number is known when it has no region. It then has a node only if an undefined operation went
// into it: that operation stays in the graph for `check` to find.
typedef struct {
    Region *region; // whose clock the node is on
    double number;
    NodeId node;
    bool is_float; // whatever the kinds of the loops that are still open
} Signal;

// The whole tick, or an arm of an `if` whose condition varies.
struct Region {
    Region *parent, *other_arm;
    Signal test;  // an int, 1 when the first arm runs
    NodeId clock; // on the parent's clock; NO_NODE until it is needed
    int depth;
    bool is_second, is_open;
};

typedef struct {
    Graph *graph;
    Sharing *sharing;
    Arena *scratch;
    Budget *budget;
    Region *tick, *region; // the outermost, and the one being unfolded
    Span span;             // of the nodes that are being made
    const Origin *origin;
    // The first reason why the graph is not the program's meaning, or NULL. Unfolding goes on past
    // it, to find the traps.
    const char *refusal;
    Span refusal_span;
} Circuit;

Circuit mmm_circuit(Arena *scratch, Budget *budget);
void mmm_circuit_refuse(Circuit *circuit, const char *reason);
const Origin *mmm_circuit_origin(Circuit *circuit);

Signal mmm_known(const Circuit *circuit, double number);
// The node of `x` on the clock of `region`, which lies within x's own.
NodeId mmm_node_in(Circuit *circuit, Signal x, Region *region);
// An operator with one operand ignores `b`.
Signal mmm_signal_operate(Circuit *circuit, Op op, Signal a, Signal b);

// A signal of `region` that mmm_signal_define gives its meaning later.
Signal mmm_signal_alias(Circuit *circuit, Region *region);
void mmm_signal_define(Circuit *circuit, Signal alias, Signal x);
// `first` on the first run of `region`, then `x` as it was on the run before.
Signal mmm_signal_previous(Circuit *circuit, Region *region, Signal first, Signal x);
// delay(length, x, time) in the current region. Without `has_past`, every run is a first one.
Signal mmm_signal_delay(Circuit *circuit, size_t length, Signal x, Signal time, bool has_past);

// The first arm of an `if` in the current region, for a condition that is not known.
Region *mmm_region_split(Circuit *circuit, Signal condition);
// `x` when `arm` runs and `otherwise` when the other does, as a signal outside both.
Signal mmm_signal_choose(Circuit *circuit, Region *arm, Signal x, Signal otherwise);
// Whether `earlier` never runs in the same tick as the current region.
bool mmm_region_excludes(const Region *earlier);
