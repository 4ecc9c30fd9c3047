// Runs a program on signals instead of numbers. The top level computes known numbers only; one
// call of `dsp` then stands for every tick.
#pragma once

#include "interp/mmm/lower/cells.h"
#include "interp/mmm/lower/traps.h"
#include "interp/mmm/unit.h"

typedef struct {
    const Unit *unit;
    Circuit *circuit;
    Cells *cells;
    Traps *traps;
    DeepStack stack;
    Form *globals;
    size_t frame_bytes;
    Signal now;
    Life *newest;
    GHashTable *open_ifs;    // from an `if` whose condition varies to how often it is open
    bool recurses_on_signal; // why the budget failed, with no error reported
    bool diverges;           // the error that was reported is one that any run would meet
} Unfolder;

// Their results mean nothing once the circuit's budget has failed. The first gives `dsp`.
Form mmm_unfold_top_level(Unfolder *unfolder);
Form mmm_unfold_tick(Unfolder *unfolder, Form dsp, const Form *arguments);
