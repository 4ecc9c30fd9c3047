// The typing of block diagrams of the 2009 paper, section 6: a diagram has an impedance, that is a
// rated type for each wire, at its inputs and another at its outputs.
//
// Spans have real bounds, and hold for the arithmetic as executed. The premises on the span of an
// index or of a delay are left to hazards.h, since evaluation clamps both.
#pragma once

#include "semantics/base/context.h"
#include "semantics/faust/box.h"
#include "semantics/signal/rational.h"
#include "semantics/signal/shape.h"
#include "typing/intervals/interval.h"

// t^f, where f is `ratio` times the frequency variable number `frequency`. Variables count from 0
// in the order of the wires, inputs first, and the first wire of each has the ratio 1.
typedef struct {
    Kind kind;
    const Shape *shape;
    Interval span;
    uint32_t frequency;
    mpq_srcptr ratio;
} RatedType;

typedef struct {
    uint32_t count;
    const RatedType *types;
} Impedance;

typedef struct {
    Impedance inputs, outputs;
    // When the rules give the diagram no type, both are empty and this says why.
    const char *failure;
    Span failure_span;
} BoxTyping;

typedef enum {
    BOX_RULES_CORRECTED,
    BOX_RULES_AS_PRINTED, // a delay keeps its type, which is unsound
} BoxRules;

// The inputs are floats in the range that the settings give. The context owns the result, and
// gets an error only for a limit.
BoxTyping type_diagram(Context *context, const Box *diagram, BoxRules rules);

// "(float[-1,1]^f, int[0,0]^g) -> ([2]float[-1,1]^f/2)", or the failure.
const char *box_typing_text(Arena *arena, const BoxTyping *typing);
// "[2]float[-1,1]^f/2"
const char *rated_type_text(Arena *arena, const RatedType *type);
