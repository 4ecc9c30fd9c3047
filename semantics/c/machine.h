// The state of the symbolic execution, which the files of this folder share.
//
// Values are nodes. While a sample loop runs, what a variable held when the tick began is not yet
// known, so it is an OP_ALIAS; when the loop ends, each is tied to the value that the tick leaves.
#pragma once

#include "semantics/c/syntax.h"
#include "semantics/signal/sharing.h"

// The inside of an `if`, or of a loop that runs several times in a tick. NULL is the tick itself.
typedef struct Scope {
    const struct Scope *outer;
    NodeId runs, clock; // how often it runs, and that as a signal
    bool repeats;
    NodeId run; // stands for the variable of its loop
    size_t depth;
} Scope;

// The numbers are in the order of C's conversions: the greater of two is their common type.
typedef enum {
    TYPE_NONE,
    TYPE_INT,
    TYPE_LONG,
    TYPE_FLOAT,
    TYPE_DOUBLE,
    TYPE_POINTER,
    TYPE_OBJECT,
    TYPE_STRING
} Type;

typedef struct Variable Variable;

typedef struct {
    Type type;
    NodeId node;  // of a long, its low 32 bits; of a pointer, its offset
    NodeId exact; // of a long, its value as a double
    Variable *target;
    GHashTable *fields; // of an object: a name to its Variable
    const char *text;   // of a string; of one of the host's objects, the name of its type
} Value;

// A scalar, or an element that is reached by a constant index.
typedef struct {
    Variable *variable;
    NodeId value;      // NO_NODE if it has none
    NodeId initial;    // when the sample loop began
    NodeId start;      // at the start of a tick, once the loop has ended
    const Scope *home; // where it is written
    bool is_enrolled, is_written, was_read, was_read_elsewhere;
    size_t first_pass, last_pass;
} Cell;

// An element that is reached by an index that varies.
typedef struct {
    const Syntax *place;
    NodeId index, value; // the value of a read is an alias
    bool writes;
    const Scope *scope;
    size_t pass;
    const NodeId *cells; // of a shifted array: all that it holds at that moment
} Access;

typedef enum {
    ROLE_PLAIN,
    ROLE_INPUTS,
    ROLE_OUTPUTS,
    ROLE_INPUT,
    ROLE_OUTPUT,
    ROLE_FILLED,
    ROLE_FIXED
} Role;

// How -vec code moves a variable on from one vector to the next.
typedef enum {
    STEP_NONE,
    STEP_RING_HALF,
    STEP_RING,
    STEP_CYCLE,
    STEP_HISTORY_HALF,
    STEP_HISTORY,
    STEP_STORE
} Step;

struct Variable {
    const char *name;
    Type type;
    int64_t length; // 0 for a scalar
    Role role;
    size_t channel;
    bool persists; // a field or a static, which starts as 0
    Value pointer;
    GHashTable *cells;  // an index to its Cell
    const Scope *scope; // and `pass`: where a local is declared
    size_t pass;
    const double *data; // of an array with an initializer
    NodeId generator;   // of a table that has been filled, or NO_NODE
    bool is_spent;      // a generator's run has left unknown values in it
    GArray *accesses;   // of Access, or NULL
    Step step;
    int64_t step_size; // the modulus, or the samples of history
    Variable *partner; // which holds the last step, or the history

    const Syntax *last_write; // in the host's present call; or NULL
    bool is_carried;          // a tick reads what an earlier one left in it
};

typedef enum { BEFORE_LOOP, BETWEEN_PASSES, IN_PASS, AFTER_LOOP } Stage;

// One call of `compute`, or of a function that fills a table. Scalar code has one pass over the
// samples; -vec code has many over each vector.
typedef struct {
    size_t calls; // the depth of the call
    const Variable *count;
    GHashTable *assigned; // the names that the function assigns, to ASSIGNED_* bits
    GHashTable *mentions; // how often it names each field
    Stage stage;
    size_t pass, pass_count; // the pass is 0 outside any
    NodeId sample, vector;   // stand for the two loop variables; `vector` is NO_NODE in scalar code
    int64_t vector_size;
    const Variable *vector_length;
    const Syntax *length_declaration;
    Captures main_loop;   // of -vec code, until the remaining samples have had the same
    GHashTable *borrowed; // the fields that are kept in locals, and are not yet put back
    GPtrArray *cells, *arrays;
    GArray *reads; // of PendingRead
    NodeId *outputs;
    size_t output_count;
} Tick;

enum { ASSIGNED = 1, ASSIGNED_BY_CONSTANT = 2 };

// A read of a cell that is written in another scope, or not yet.
typedef struct {
    Cell *cell;
    NodeId alias, seen; // `seen` is what had been written, or NO_NODE
    const Syntax *place;
} PendingRead;

typedef struct {
    const Scope *scope;
    bool is_timed;
    bool is_signed;       // an operation of the code on ints that C does not let wrap
    bool is_bounded;      // it does not wrap, by the form of the index or the loop that it is in
    Cell *cell;           // whose start it is
    const char *obstacle; // if it may not reach an output, why
} NodeNote;

typedef struct Names {
    struct Names *outer;
    GHashTable *variables; // NULL while empty
    size_t depth;          // of blocks, in all the calls
} Names;

typedef struct Path {
    const struct Path *outer;
    NodeId condition;
    bool holds;
} Path;

// The instance that the host works with.
typedef struct {
    const char *class_name;
    Value object, rate;
    bool is_in_place, has_written_output;
    GPtrArray *bargraphs; // of Variable
    GArray *stored;       // for contract.c: the variables as `init` left them
    GArray *first_guards; // of NodeId: those of `init`
    NodeId garbage;       // what a spent cell holds while the contract is checked; else NO_NODE
} Host;

typedef struct {
    CUnit unit;
    Graph *graph;
    Arena *arena;
    Sharing *sharing;
    Type real;     // of the samples
    GArray *notes; // of NodeNote, by node
    Names globals, *names;
    GHashTable *objects; // the fields of each that is not freed, to the name of its struct; or NULL
    const Syntax *place; // being executed
    int64_t steps;
    size_t calls;
    Tick *tick; // or NULL
    const Scope *scope;
    GPtrArray *scopes;
    const Path *path; // the choices that lead here
    GArray *guards;   // of NodeId: what is computed, and may fail, whether it is used or not
    GPtrArray *boxes; // the labels of the open groups of widgets
    Host host;
} Machine;

static inline bool has_failed(const Machine *machine) {
    return context_failed(machine->graph->context);
}

static inline NodeNote *note_of(const Machine *machine, NodeId id) {
    return &g_array_index(machine->notes, NodeNote, id);
}

static inline Node *node_at(const Machine *machine, NodeId id) {
    return graph_node(machine->graph, id);
}

// ---- nodes.c

// Reports, at the present place, that `what` is not supported. Returns a literal.
NodeId unsupported(Machine *machine, const char *format, ...) G_GNUC_PRINTF(2, 3);
const Origin *origin_here(const Machine *machine);
NodeId new_node(Machine *machine, Node node, const Scope *scope);
NodeId new_alias(Machine *machine, const Scope *scope);
NodeId new_obstacle(Machine *machine, const char *what);
NodeId constant(Machine *machine, Kind kind, double value);
// A pointwise operator, in the innermost scope of its operands. Ints are folded.
NodeId operate(Machine *machine, Op op, NodeId a, NodeId b);
NodeId select_between(Machine *machine, NodeId condition, NodeId then, NodeId otherwise);
// An operator with a state, whose operands are brought into `scope`.
NodeId timed(Machine *machine, Node node, const Scope *scope);
// A signal as `scope` sees it, sampled or held by the clocks in between.
NodeId bring(Machine *machine, NodeId id, const Scope *scope);
// Without the aliases that are tied, and the sampling.
NodeId bare(const Machine *machine, NodeId id);
// -0.0 is not 0.
bool is_constant(const Machine *machine, NodeId id, double value);
void note_bounded(const Machine *machine, NodeId id);
bool is_within(const Scope *inner, const Scope *outer);
const Scope *enter_scope(Machine *machine, NodeId runs, bool repeats);
// Keeps an operation that may fail, under the choices that lead to it.
void guard(Machine *machine, NodeId id, const Scope *scope);
// `id`, with the guards from `first` on attached, which are then dropped.
NodeId with_guards(Machine *machine, NodeId id, guint first);

// ---- numbers.c

static inline Value int_value(NodeId node) {
    return (Value){.type = TYPE_INT, .node = node};
}

static inline bool type_is_number(Type type) {
    return type == TYPE_INT || type == TYPE_LONG || type == TYPE_FLOAT || type == TYPE_DOUBLE;
}

Type type_of(CType type);
Value number_value(Machine *machine, const char *text);
Value converted(Machine *machine, Value value, Type type);
Value negated(Machine *machine, Value value);
Value combined(Machine *machine, const char *symbol, Value a, Value b);
Value chosen(Machine *machine, NodeId condition, Value then, Value otherwise);
// An int that is 1 or 0.
NodeId truth_of(Machine *machine, Value value);
Value library_call(Machine *machine, const char *name, const Value *arguments, size_t count);

// ---- cells.c

Variable *variable_new(Machine *machine, const Syntax *declaration, bool persists);
Cell *cell_of(Machine *machine, Variable *variable, int64_t index);
bool is_varying(const Machine *machine, const Variable *variable);
NodeId read_cell(Machine *machine, Cell *cell);
void write_cell(Machine *machine, Cell *cell, NodeId value);
// Ties what was read to what the tick leaves.
void close_cells(Machine *machine);

// ---- arrays.c

NodeId read_element(Machine *machine, Variable *array, NodeId index);
void write_element(Machine *machine, Variable *array, NodeId index, NodeId value);
bool holds_zeros(const Machine *machine, const Variable *array);

// ---- delay_lines.c

// The index is the sum of `positions`, less `rest` (unless that is NO_NODE), plus `offset`.
typedef struct {
    bool is_found;
    NodeId rest;
    int64_t offset;
} Lag;

// The second position may be NO_NODE.
Lag lag_of(Machine *machine, NodeId index, NodeId first, NodeId second);
// Ties the reads of an array: it is a delay line, a waveform or a table.
void close_array(Machine *machine, Variable *array);

// ---- expressions.c

void bind_name(Machine *machine, const char *name, Variable *variable);
// The variable that a name or a field stands for; else NULL.
Variable *variable_at(Machine *machine, const Syntax *syntax);
Value c_evaluate(Machine *machine, const Syntax *syntax);
// Gives a new variable its first value, which is the only one that a pointer gets.
void initialize(Machine *machine, Variable *variable, CType type, Value value);
// The value, if it is a pointer of this type.
Value as_pointer(Machine *machine, Value value, CType type);
void assign_to(Machine *machine, const Syntax *place, Value value);

// ---- statements.c

void execute(Machine *machine, const Syntax *statement);
Value enter_function(Machine *machine, CFunction *function, const Value *arguments, size_t count);
Value call(Machine *machine, const char *name, const Value *arguments, size_t count);
// A local int that nothing has read now stands for `node`, and may not be assigned.
void bind_fixed(Machine *machine, const Syntax *name, NodeId node);
// Whether it is `for (i = 0; i < n; i = i + 1)`; $1 is then i, $2 is n and $3 the body.
bool is_counting_loop(const Syntax *statement, Captures *captures);

// ---- sample_loop.c

// Runs a function whose second parameter is the number of samples, as one tick. Returns what it
// writes to each of its `count` outputs, and then what the host's bargraphs show.
const NodeId *run_tick(Machine *machine, CFunction *function, const Value *arguments,
                       size_t argument_count, size_t count);
// `fill(generator, count, table)`
void fill_table(Machine *machine, CFunction *function, const Value *arguments);
// Executes a statement outside the passes if it belongs to the loop's frame; else returns false.
bool execute_frame(Machine *machine, const Syntax *statement);

// ---- widgets.c

double number_in(Machine *machine, NodeId id);
void add_widget(Machine *machine, const char *method, const Value *arguments, size_t count);
// What the variable of a bargraph holds at the end of the tick.
NodeId shown_by(Machine *machine, Variable *zone);

// ---- contract.c

// Notes that the code breaks the contract with the host. It can still be read.
void breach(Machine *machine, const Syntax *place, const char *format, ...) G_GNUC_PRINTF(3, 4);
// The variable may be NULL.
void note_write(Machine *machine, Variable *variable);
void note_input_read(Machine *machine);
// After `init`.
void remember_start(Machine *machine);
// After `compute`. It leaves the variables in any state.
void check_contract(Machine *machine, size_t outputs);

// ---- c.c

// The function of the host's class with this name.
Value call_method(Machine *machine, const char *method, const Value *arguments, size_t count);
