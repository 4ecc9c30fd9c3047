// The two ways in which, by the slides, a closure's state does not do what its author meant.
#pragma once

#include "interp/mmm/lower/circuit.h"

// What is known of one closure's life.
typedef struct Life {
    struct Life *older; // that of the closure made just before
    const Term *lambda;
    Span made;
    bool made_in_tick;
    bool is_returned;       // by the function that made it
    bool kept;              // stored in a variable that outlasts the tick
    const Region *advanced; // where the last call that used its state was, or NULL
    Span advanced_by;
} Life;

typedef struct Traps Traps;

// `arena` owns them, and must own every Life too.
Traps *mmm_traps_new(Arena *arena);
// A call in the tick, made in `region`, has used the closure's state.
void mmm_traps_advance(Traps *traps, Life *life, const Region *region, Span call);
// A call has assigned a variable that the closure has captured, and that was made in this tick.
void mmm_traps_assign(Traps *traps, const Life *life, Span call);
// Warns once for each place in the text.
void mmm_traps_report(const Traps *traps, Context *context);
