// Random block diagrams in the core Faust of the 2009 paper, well typed by construction.
#pragma once

#include "proofs-tests/laws/engine/law.h"
#include "semantics/signal/operator.h"
#include "semantics/signal/shape.h"

typedef enum {
    DIAGRAM_WIRE,
    DIAGRAM_CUT,
    DIAGRAM_PRIMITIVE,
    DIAGRAM_SEQUENCE,
    DIAGRAM_PARALLEL,
    DIAGRAM_SPLIT,
    DIAGRAM_MERGE,
    DIAGRAM_LOOP,
} DiagramKind;

typedef struct {
    int frequency;
    const Shape *shape;
} RatedShape;

// An impedance, without the intervals.
typedef struct {
    size_t count;
    const RatedShape *wires;
} Bus;

typedef struct Diagram {
    DiagramKind kind;
    Op op;      // of a primitive
    int number; // of OP_LITERAL; the size of OP_VECTORIZE
    const struct Diagram *left, *right;
    Bus inputs, outputs;
} Diagram;

typedef struct {
    bool vectors, cuts, delays; // whether the primitives that change rates, `!` and `@` may occur
    int depth;
} DiagramStyle;

// Scalars of one frequency, high enough to be vectorized several times.
Bus scalar_bus(Arena *arena, size_t count);
const Diagram *choose_diagram(Trial *trial, DiagramStyle style, Bus inputs);

// The constructors take the operands' types on trust.
const Diagram *diagram_compose(Arena *arena, DiagramKind kind, const Diagram *left,
                               const Diagram *right);
// `vectorize(number)`, or `serialize`, or `_, number : op`.
const Diagram *diagram_stage(Arena *arena, RatedShape input, Op op, int number);
// `first`, which has one output, and then such a stage.
const Diagram *diagram_then(Arena *arena, const Diagram *first, Op op, int number);
const Diagram *diagram_cut(Arena *arena, RatedShape type);
const Diagram *diagram_wires(Arena *arena, Bus bus);
const Diagram *diagram_binary(Arena *arena, Op op, Bus inputs);

const char *diagram_text(Arena *arena, const Diagram *diagram);
// A whole program. Its inputs are cast to int, so that the arithmetic is exact.
const char *diagram_program(Arena *arena, const Diagram *diagram);

bool diagram_has(const Diagram *diagram, DiagramKind kind);
bool diagram_uses(const Diagram *diagram, Op op);
