// Propagation: feeding signals through a diagram to get the graph of its outputs. This header is
// shared by the files that do it. After an error they return any valid node.
//
// Rates and clocks are inferred later, so two occurrences of a source of time (a loop, a waveform,
// a delayed constant) may be one node only if they are sure to get the same ones. They are within
// a *scope*: a part of the diagram with one clock and one rate. Outside any, each occurrence is
// its own signal.
#pragma once

#include "semantics/faust/budget.h"
#include "semantics/faust/constant.h"
#include "semantics/faust/label.h"
#include "semantics/signal/sharing.h"

// What is known of a node while the graph is built.
typedef struct {
    Constant constant;
    NodeId oldest;       // the first node in its cone that depends on time; NO_NODE if none does
    uint32_t loop_depth; // of the innermost unfinished loop that it reads; 0 for none
    uint32_t mark;       // for loop.c
    bool is_gate_clock;  // of `control`
    const char *name;    // the last one given to it
} Facts;

// The use of a definition that is being propagated. Its Origin is made when a node needs it.
typedef struct Use {
    const Place *place;
    struct Use *caller;
    const Origin *origin;
} Use;

// The body of a clocked box.
typedef struct Level {
    const struct Level *outer;
    NodeId clock;
    NodeId sample_rate; // as it reads inside
} Level;

typedef struct {
    NodeId node;
    const Level *level;
} BoundSlot;

typedef struct {
    Bargraph bargraph;
    NodeId node;
} ShownSignal;

typedef struct {
    Budget budget;
    Graph *graph;
    Sharing *sharing;
    GArray *facts;         // of Facts, by node
    GArray *slots;         // of BoundSlot, by slot
    GArray *key;           // of uint32_t: the key being built
    GArray *faults;        // of the errors that count only if they reach an output
    GArray *library_names; // of NamedSignal
    GArray *bargraphs;     // of ShownSignal
    ByteTable results, loops, paths, controls, sounds;
    const Origin *root;
    bool has_gates;

    // Where in the diagram it is.
    Use *use;
    const Level *level; // NULL outside all clocks
    const Path *group;
    uint32_t scope, scope_count;
    bool in_scope; // if not, `scope` only stands for the level
    uint32_t loop_depth;
} Propagator;

static inline Facts *facts_of(const Propagator *propagator, NodeId id) {
    return &g_array_index(propagator->facts, Facts, id);
}

static inline bool is_timeless(const Propagator *propagator, NodeId id) {
    return facts_of(propagator, id)->oldest == NO_NODE;
}

static inline void key_add(Propagator *propagator, uint32_t word) {
    g_array_append_val(propagator->key, word);
}

// propagate.c
void propagate(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out);
// Takes the key that was built, and gives its entry.
ByteEntry *key_enter(Propagator *propagator, ByteTable *table);

// emit.c: nodes.
const Origin *origin_at(Propagator *propagator, const Place *place);
NodeId emit(Propagator *propagator, Node node, const Place *place);
NodeId emit_number(Propagator *propagator, Kind kind, double value, const Place *place);
NodeId emit_unary(Propagator *propagator, Op op, NodeId x, const Place *place);
NodeId emit_binary(Propagator *propagator, Op op, NodeId x, NodeId y, const Place *place);
NodeId emit_waveform(Propagator *propagator, const Waveform *waveform, const Place *place);
NodeId emit_input(Propagator *propagator);
// Its operand is set later.
NodeId emit_alias(Propagator *propagator, const Place *place);
// A signal that is an error if an output needs it.
NodeId emit_fault(Propagator *propagator, ErrorCode code, const Place *place, const char *format,
                  ...) G_GNUC_PRINTF(4, 5);
// For graph_cone: a constant selector never takes its other choices.
bool may_be_taken(const Graph *graph, NodeId user, size_t operand, const void *propagator);
void report_live_fault(Propagator *propagator);

// primitive.c
NodeId emit_foreign(Propagator *propagator, const Box *box, const NodeId *in);
NodeId emit_primitive(Propagator *propagator, const Box *box, const NodeId *in);
NodeId emit_widget(Propagator *propagator, const Box *box, const NodeId *in);

// bargraph.c
NodeId emit_bargraph(Propagator *propagator, const Box *box, NodeId signal);
// Before and after the gates are placed.
void drop_dead_bargraphs(Propagator *propagator);
void output_bargraphs(Propagator *propagator);

// loop.c
void propagate_recursion(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out);

// clocked.c
void propagate_clocked(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out);
// A signal of the level `from`, as the current level sees it.
NodeId emit_captured(Propagator *propagator, NodeId id, const Level *from, const Place *place);
NodeId emit_sample_rate(Propagator *propagator, const Place *place);
// A hold whose operand is not yet on its clock: place_gates puts it there.
NodeId emit_gate(Propagator *propagator, NodeId x, NodeId gate, const Place *place);

// gate.c
void place_gates(Propagator *propagator);

// soundfile.c
void propagate_soundfile(Propagator *propagator, const Box *box, const NodeId *in, NodeId *out);
