// The signal graph that every language lowers to.
//
// A front end gives each node its op, operands, size, value and origin, closing loops with
// OP_ALIAS. interp/pipeline.h turns that raw graph into an elaborated one, in which:
//   - every node has its kind, shape, constancy, rate and clock;
//   - operands have the kinds of the operator's signature: the casts are nodes;
//   - operands come before their users, except on a loop one that is only ever read in the past;
//   - there is no OP_ALIAS, OP_LOWEST or OP_HIGHEST, and OP_CONTROL is always on the base clock;
//   - the generators of tables share no node with the rest, and read no input and no control.
#pragma once

#include "semantics/base/context.h"
#include "semantics/signal/host.h"
#include "semantics/signal/operator.h"
#include "semantics/signal/rational.h"
#include "semantics/signal/shape.h"

typedef uint32_t NodeId;
#define NO_NODE UINT32_MAX
#define BASE_CLOCK NO_NODE

// When a signal's value is settled, from the earliest to the latest, so that they can be compared.
// All but the last are the "constant expressions" that take the rate and clock of each use.
typedef enum {
    CONSTANCY_LITERAL, // by the text; a scalar has it in `value`
    CONSTANCY_SETUP,   // before the first tick: it reads the sample rate, a table or a bound
    CONSTANCY_CONTROL, // whenever a control is set
    CONSTANCY_SIGNAL,
} Constancy;

typedef struct {
    Op op;
    uint32_t arity;
    NodeId *operands;
    int64_t size;         // n of a SIZED operator or a waveform; the index of an input or a control
    double value;         // of a literal, as written: round_to applies the precision
    const double *data;   // of a waveform, as written
    const Origin *origin; // never NULL
    uint32_t scope;       // a front end's own tag: see sharing.h
    Kind kind;            // a front end gives it for literals and waveforms

    // Set by elaboration.
    const Shape *shape;
    mpq_srcptr rate; // in the time of its clock; equal rates are the same pointer
    NodeId clock;    // the signal whose runs are this node's time, or BASE_CLOCK
    Constancy constancy;
    bool implicit;      // a cast or a change of rate that the text does not show
    bool may_not_delay; // an `@` whose amount is not known to be 1 or more
    bool in_generator;  // serves only to fill tables
} Node;

typedef struct {
    const char *name;
    NodeId node;
    Kind kind;
    bool has_range; // declared, so a value outside [low, high] is an error
    double low, high;
    mpq_srcptr declared_rate; // or NULL
} Input;

typedef enum { WIDGET_SLIDER, WIDGET_BUTTON, WIDGET_CHECKBOX } Widget;

typedef struct {
    const char *path; // "/group/label", without metadata
    Widget widget;    // a button or a checkbox is 0 or 1
    double init, min, max, step;
    const Origin *origin;
    const char *flaw; // what would keep a host from showing it as meant, or NULL
} Control;

typedef struct ForeignHost ForeignHost;

// C code that a program names. It is a function of its arguments alone.
typedef struct {
    const char *name;
    const char *header;    // without its brackets or quotes
    const char *arguments; // a letter for each, as in operator_table.h; NULL for a variable
    Kind result;
    const Origin *origin;
    double (*call)(const double *arguments); // of one that is built in; else NULL
    bool is_cpp;
    ForeignHost *host; // of the program's own, once that is loaded
} ForeignCode;

enum { MOST_FOREIGN_ARGUMENTS = 32 };

// An output, or a signal that the source names.
typedef struct {
    const char *name;
    NodeId node;
    bool kept; // checked even if no output needs it; otherwise the name goes when its node does
} NamedSignal;

typedef struct Graph {
    Context *context;
    Node *nodes; // moves when a node is added
    uint32_t count, capacity;
    GArray *inputs;       // of Input
    GArray *controls;     // of Control; elaboration drops those that nothing reads
    GArray *outputs;      // of NamedSignal: out0, out1...
    GArray *names;        // of NamedSignal; several may have the same name
    GPtrArray *sounds;    // of Sound (semantics/faust/sound.h), which have become tables; or NULL
    GArray *foreigns;     // of ForeignCode, by the size of an OP_FOREIGN; or NULL
    bool had_unseen_wrap; // an int of its C that has no node may wrap, as the position of a ring
    HostView *host;       // of Faust and of generated code; else NULL
} Graph;

// The context owns the graph.
Graph *graph_new(Context *context);

// Gives it an empty `host`, to which graph_add_control then adds too.
void graph_add_host(Graph *graph);

// Copies `node` and its operands. Past the node limit it reports an error, once, and still adds:
// a front end must stop when context_failed.
NodeId graph_add(Graph *graph, Node node);
NodeId graph_literal(Graph *graph, Number number, const Origin *origin);
NodeId graph_unary(Graph *graph, Op op, NodeId x, const Origin *origin);
NodeId graph_binary(Graph *graph, Op op, NodeId x, NodeId y, const Origin *origin);
// A signal defined later, by setting its operands[0].
NodeId graph_alias(Graph *graph, const Origin *origin);

// Adds the OP_INPUT node too, and returns it.
NodeId graph_add_input(Graph *graph, Input input, const Origin *origin);
// Returns the index that an OP_CONTROL node has as its size.
int64_t graph_add_control(Graph *graph, Control control);
void graph_add_output(Graph *graph, NodeId node);
void graph_add_name(Graph *graph, const char *name, NodeId node, bool kept);

static inline Node *graph_node(const Graph *graph, NodeId id) {
    return &graph->nodes[id];
}

static inline Node *graph_operand(const Graph *graph, const Node *node, size_t index) {
    return &graph->nodes[node->operands[index]];
}

static inline Input *graph_input(const Graph *graph, size_t index) {
    return &g_array_index(graph->inputs, Input, index);
}

static inline Control *graph_control(const Graph *graph, size_t index) {
    return &g_array_index(graph->controls, Control, index);
}

static inline NamedSignal *graph_output(const Graph *graph, size_t index) {
    return &g_array_index(graph->outputs, NamedSignal, index);
}

static inline Node *output_node(const Graph *graph, size_t index) {
    return graph_node(graph, graph_output(graph, index)->node);
}

static inline size_t output_width(const Graph *graph, size_t index) {
    return (size_t)shape_width(output_node(graph, index)->shape);
}

static inline NamedSignal *graph_name(const Graph *graph, size_t index) {
    return &g_array_index(graph->names, NamedSignal, index);
}

static inline ForeignCode *graph_foreign(const Graph *graph, const Node *node) {
    return &g_array_index(graph->foreigns, ForeignCode, node->size);
}

// For sorting and searching arrays of NodeId.
static inline int compare_node_ids(const void *left, const void *right) {
    NodeId a = *(const NodeId *)left;
    NodeId b = *(const NodeId *)right;
    return (a > b) - (a < b);
}

static inline bool node_is_constant(const Node *node) {
    return node->constancy != CONSTANCY_SIGNAL;
}

// The operand that `mem`, `@` or `prefix` reads in the past (`@` perhaps in the present).
static inline bool operand_is_delayed(const Node *node, size_t index) {
    return index == 0 ? node->op == OP_MEM || node->op == OP_DELAY : node->op == OP_PREFIX;
}

// Its second operand is a clock, which its first enters or leaves.
static inline bool node_crosses_clock(const Node *node) {
    return node->op == OP_SAMPLE || node->op == OP_STUFF || node->op == OP_HOLD;
}

// The operand that fills a table: it runs in its own time.
static inline bool operand_is_generator(const Node *node, size_t index) {
    return index == 0 && (node->op == OP_RDTABLE || node->op == OP_RWTABLE);
}

// The rate of the fastest output, whose ticks `--ticks` and `--set` count; 1 with no output.
mpq_srcptr graph_tick_rate(const Graph *graph);
bool graph_has_op(const Graph *graph, Op op);
// An entry for each node, NO_NODE at first.
NodeId *graph_node_map(Arena *arena, const Graph *graph);
// The source's name for a node, or NULL. Linear in the number of names.
const char *graph_name_of(const Graph *graph, NodeId id);
// The same for every node at once.
const char **graph_names_by_node(Arena *arena, const Graph *graph);
