// What the files of boxes.h share. The rules are applied forwards: given the impedance at a box's
// inputs, each gives the least one at its outputs, so (sub) is never needed on its own.
#pragma once

#include "semantics/faust/budget.h"
#include "semantics/faust/byte_table.h"
#include "semantics/signal/proportions.h"
#include "typing/diagrams/boxes.h"

// A type t. Equal types are one pointer.
typedef struct {
    Kind kind;
    const Shape *shape;
    Interval span;
    Constant constant; // the n of a type int[n, n] that a size depends on
} WireType;

typedef struct {
    const WireType *type;
    Unknown frequency;
} Wire;

typedef struct {
    const char *message; // NULL while every premise has held
    Span span;
} Failure;

typedef struct {
    Budget budget;
    BoxRules rules;
    Proportions frequencies;
    ByteTable types, schemes;
    GArray *slots;               // of Wire, by slot: the environment T, beyond T0
    const WireType *sample_rate; // as it reads on the current clock
    Failure failure;             // the first; a rule that fails still gives its outputs a type
} Judge;

void judge_fail(Judge *judge, const Box *box, const char *format, ...) G_GNUC_PRINTF(3, 4);
// Requires two wires to have one frequency.
void judge_synchronous(Judge *judge, const Box *box, Wire a, Wire b);

const WireType *type_new(Judge *judge, WireType type);
const WireType *type_of_number(Judge *judge, Kind kind, double value);
const WireType *type_of_span(Judge *judge, Kind kind, Interval span);
// t ⊔ 0
const WireType *type_with_zero(Judge *judge, const WireType *type);
// A wire that may have any frequency.
Wire wire_new(Judge *judge, const WireType *type);

// (t+). `box` is where it is written.
Wire rule_sum(Judge *judge, const Box *box, Wire a, Wire b);
// (ide), for a box that has no parts.
void rule_identifier(Judge *judge, const Box *box, const Wire *in, Wire *out);
