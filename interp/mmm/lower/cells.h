// What can change while a tick is unfolded: assigned variables, and what `self` and `mem` keep. A
// cell that lasts from one tick to the next becomes a loop of the graph.
#pragma once

#include "interp/mmm/lower/form.h"

// A lasting variable is taken for a constant until `dsp` is seen to assign it; then unfolding
// starts again. Variables are told apart from one attempt to the next by the order of their making.
typedef struct {
    Circuit *circuit;
    GHashTable *assigned; // the ordinals of the lasting variables that ticks assign
    bool found_assigned;  // this attempt added to them
    guint variable_count;
    bool in_tick;
    bool first_tick_only; // no loop is made, so the cells are as the top level left them
    GPtrArray *loops;     // of Cell
} Cells;

// It lasts if it is made before the tick.
Cell *mmm_cell_of_variable(Cells *cells, Form value);
// The cell exists throughout `region`.
Cell *mmm_cell_of_state(Cells *cells, Form zero, Region *region, bool lasts);
bool mmm_cell_lasts(const Cell *cell);

// Both in the current region.
Form mmm_cell_read(Cells *cells, Cell *cell);
void mmm_cell_write(Cells *cells, Cell *cell, Form value);

// At the end of the tick: what each lasting cell holds now is what it starts the next one with.
void mmm_close_loops(Cells *cells);
