// Block diagrams: what a Faust program is once its definitions and functions are expanded.
//
// A diagram is acyclic, and a box may be a part of many others. Its meaning is that of the tree
// with every part written out.
#pragma once

#include "semantics/signal/operator.h"

#include "semantics/base/source.h"

typedef enum {
    BOX_NUMBER,
    BOX_WIRE,
    BOX_CUT,
    BOX_PRIMITIVE, // the inputs are the operands of `op`, and its size: see primitive_size_input
    BOX_WAVEFORM,  // outputs its length, then its periodic signal
    BOX_ROUTE,
    BOX_WIDGET,
    BOX_SOUNDFILE,
    BOX_FOREIGN, // C code that is not built in
    BOX_CONTROL, // control(x, g)
    BOX_ENABLE,  // enable(x, g)
    BOX_SLOT,    // outputs the signal that the enclosing abstraction bound to `slot`

    BOX_SEQUENCE,  // left : right
    BOX_PARALLEL,  // left , right
    BOX_SPLIT,     // left <: right
    BOX_MERGE,     // left :> right
    BOX_RECURSION, // left ~ right

    BOX_ABSTRACTION, // binds its first input to `slot`; the others are left's
    BOX_GROUP,       // left, with its widgets in a group
    BOX_CLOCKED,     // runs left on the clock at its first input
    BOX_NAMED,       // left, reached through the name of a definition

    // Values that only expansion sees. No finished diagram holds one.
    BOX_FUNCTION,
    BOX_PARTIAL, // the function `left`, given one more argument, `right`
    BOX_ENVIRONMENT,
    BOX_COMPONENT,
    BOX_CLOCK_MAKER, // `ondemand` or its like, before it is given a body
    BOX_VARIABLE,    // the variable number `slot` of a pattern
} BoxKind;

typedef enum { CLOCK_ONDEMAND, CLOCK_UPSAMPLING, CLOCK_DOWNSAMPLING } ClockKind;

// Where something is written.
typedef struct {
    Span span;
    const char *definition; // the one that holds `span`, or NULL
} Place;

// What is known of a signal before the program runs.
typedef struct {
    double value;
    Kind kind;
    bool known;    // it is always `value`
    bool int_like; // int patterns match it: an int, or a whole result of ints such as 4/2
    bool exact;    // it is the same in every precision, and no undefined operation led to it
} Constant;

typedef struct {
    Kind kind;
    uint32_t count;
    const double *values;
} Waveform;

// Connections count from 0 and are in range. Those into one output add up, in order.
typedef struct {
    uint32_t inputs, outputs, count;
    struct Connection {
        uint32_t from, to;
    } connections[];
} Route;

typedef enum {
    ELEMENT_BUTTON,
    ELEMENT_CHECKBOX,
    ELEMENT_HSLIDER,
    ELEMENT_VSLIDER,
    ELEMENT_NENTRY,
    ELEMENT_BARGRAPH, // passes its input on
} ElementKind;

// An element of the user interface. The label still has its path and its metadata.
typedef struct {
    const char *label;
    double init, min, max, step;
    ElementKind kind;
} Element;

typedef enum {
    HAS_WIDGET = 1,
    HAS_RATE_CHANGE = 2,
    HAS_NON_INTEGER = 4, // something other than wiring and arithmetic on int literals
    HAS_NON_WIRE = 8,    // something other than wires side by side
    NOT_A_DIAGRAM = 16,  // a value that is no diagram yet, or a composition that does not fit
} BoxTrait;

typedef struct Box Box;

// Slots, by decreasing number.
typedef struct SlotList {
    uint32_t slot;
    const struct SlotList *next;
} SlotList;

// What boxes share when they differ only in their places and names.
typedef struct {
    uint32_t id;   // they count from 0
    uint32_t uses; // as a part of other classes
    const SlotList *free_slots;

    // Memos of expansion.
    Box *result; // of a function: its value when it has all its arguments, else its diagram
    Constant folded;
    uint32_t folded_at; // which binding of slots `folded` is for; 0 for none
    bool busy;          // `result` is being computed
} BoxClass;

struct Box {
    BoxKind kind;
    unsigned traits; // of BoxTrait: its own and those of its parts
    uint32_t inputs, outputs;
    Box *left, *right;
    union {
        uint64_t words[2]; // first, so that an initialiser clears them all
        Constant number;
        Op op;
        const Waveform *waveform;
        const Route *route;
        const Element *element;
        const char *text; // the label of a soundfile
        const struct Foreign *foreign;
        uint32_t slot;
        uint32_t missing; // arguments that a BOX_PARTIAL still needs
        ClockKind clock;
        struct {
            const char *label;
            char layout; // 'h', 'v' or 't'
        } group;
        struct {
            const char *name;
            bool in_library;
        } named;
        struct {
            const struct Expr *expr;
            struct Environment *environment;
        } closure;
    };
    const Place *place; // never NULL
    BoxClass *class;
    Box *diagram; // a memo of expansion
};

static inline bool box_is_composition(const Box *box) {
    return box->kind == BOX_SEQUENCE || box->kind == BOX_PARALLEL || box->kind == BOX_SPLIT ||
           box->kind == BOX_MERGE || box->kind == BOX_RECURSION;
}

// The box under any names. A BOX_NAMED keeps it in `right`.
static inline Box *box_bare(const Box *box) {
    return box->kind == BOX_NAMED ? box->right : (Box *)box;
}

// Whether a pass over a diagram may meet a box again with the same inputs, and so should remember
// its outputs. A list is not worth it: its parts are remembered, and its inputs may be many.
static inline bool box_is_reused(const Box *box) {
    return box->left && box->kind != BOX_PARALLEL && (box->class->uses > 1 || box->inputs == 0);
}

static inline bool op_changes_rate(Op op) {
    return op == OP_UP || op == OP_DOWN || op == OP_VECTORIZE || op == OP_SERIALIZE;
}

// Which input of a SIZED primitive is its size. `vectorize` also takes the order of 2009, signal
// first, when only the second input is a number.
static inline uint32_t primitive_size_input(Op op, bool first_is_number, bool second_is_number) {
    return op == OP_UP || op == OP_DOWN ||
           (op == OP_VECTORIZE && !first_is_number && second_is_number);
}
