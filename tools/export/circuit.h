// The graph of an export while it is built: scalars at one rate, and only operators that Faust has.
// A node of it is a wire. Wires that loops may pass through are asked for first and defined later,
// which also keeps the work free of recursion.
#pragma once

#include "semantics/signal/sharing.h"
#include "tools/export/layout.h"

typedef struct Circuit Circuit;
typedef struct Request Request;

typedef NodeId (*Definition)(Circuit *circuit, const Request *request);

// A wire is known by the function that defines it, and that function's arguments.
struct Request {
    Definition define;
    NodeId node;      // of the source
    int64_t lane;     // see schedule.h
    int64_t element;  // the place of a number in the node's sample
    int64_t argument; // the function's own
    Beat beat;        // for wires that the nodes of one beat share, and then `node` is 0
};

struct Circuit {
    Arena *arena;
    const Graph *source;
    const Schedule *schedule;
    const Layout *layout;
    bool is_guarded;
    Definition define_sample; // of one number of a node's sample
    Graph *graph;
    Sharing *sharing;
    GHashTable *wires;       // by Request
    GPtrArray *pending;      // of Request, in the order of asking
    GArray *hints;           // of NamedSignal: see circuit_name
    const Origin *origin;    // of the wires now being added
    NodeId **running;        // by timeline and lane: whether that step is taken
    const bool *is_steady;   // by timeline: whether all its steps always are
    const bool *closes_loop; // by node: a delay on a loop that has no `mem`
};

void circuit_start(Circuit *circuit);
// The wire, which circuit_finish defines if it is new.
NodeId circuit_ask(Circuit *circuit, Request request);
// The wire, or NO_NODE if nothing has asked for it.
NodeId circuit_asked(const Circuit *circuit, Request request);
// Defines wires until none is pending. Returns false after reporting an error.
bool circuit_finish(Circuit *circuit);
// Suggests a name for the equation of a wire, and returns the wire.
NodeId circuit_name(Circuit *circuit, NodeId wire, const char *name);

NodeId wire_of(Circuit *circuit, Node node);
NodeId wire_number(Circuit *circuit, Kind kind, double value);
NodeId wire_int(Circuit *circuit, int64_t value);
bool wire_is_int(const Circuit *circuit, NodeId wire, int64_t value);
NodeId wire_unary(Circuit *circuit, Op op, NodeId x);
NodeId wire_binary(Circuit *circuit, Op op, NodeId x, NodeId y);

// The rest is for the export's own bookkeeping, so it folds what is constant.

// An int operator with a constant second operand.
NodeId wire_with(Circuit *circuit, Op op, NodeId x, int64_t constant);
// Of two wires that are 0 or 1.
NodeId wire_and(Circuit *circuit, NodeId x, NodeId y);
NodeId wire_if(Circuit *circuit, NodeId condition, NodeId then, NodeId otherwise);
NodeId wire_clamp(Circuit *circuit, NodeId x, int64_t low, int64_t high);
// choices[index], with the index clamped.
NodeId wire_pick(Circuit *circuit, NodeId index, const NodeId *choices, int64_t count);
// `x`, so many ticks later. A loop may pass through it.
NodeId wire_lag(Circuit *circuit, NodeId x, int64_t ticks);
