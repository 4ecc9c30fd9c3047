// The values of a program that is being unfolded: their shape is known, their numbers are signals.
#pragma once

#include "interp/mmm/lower/circuit.h"
#include "typing/mmm/layout.h"

typedef enum { FORM_NUMBER, FORM_TUPLE, FORM_CLOSURE, FORM_CELL } FormKind;

typedef struct Closure Closure;
typedef struct Cell Cell;

typedef struct Form {
    FormKind kind;
    uint32_t count; // of a tuple
    union {
        Signal signal;
        struct Form *parts;
        Closure *closure;
        Cell *cell;
    };
} Form;

static inline Form form_of_signal(Signal signal) {
    return (Form){FORM_NUMBER, 0, .signal = signal};
}

// Its parts are left to be set.
Form mmm_form_tuple(Circuit *circuit, uint32_t count);
Form mmm_form_zero(Circuit *circuit, const Layout *layout);

// The form with combine(circuit, x, y, data) for the numbers x of `a` and y of `b`, in order. The
// two have one type. Where they hold different functions, the circuit is refused.
typedef Signal (*Combiner)(Circuit *circuit, Signal x, Signal y, void *data);
Form mmm_form_zip(Circuit *circuit, Form a, Form b, Combiner combine, void *data);

// mmm_signal_choose, number by number.
Form mmm_form_choose(Circuit *circuit, Region *arm, Form x, Form otherwise);
