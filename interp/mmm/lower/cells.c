#include "interp/mmm/lower/cells.h"

// What a cell holds in a region. Earlier entries are of regions further out.
typedef struct Entry {
    Form value;
    Region *region;
    struct Entry *earlier;
} Entry;

// If a lasting cell is used only within the region of its first use, its loop is on that clock.
typedef struct {
    Form initial;
    Region *home;
    Form at_home, at_tick; // aliases for its value when each of these starts
    bool strays;           // it is used outside `home` too
    Span span;
} Loop;

struct Cell {
    Entry *latest;
    bool lasts;
    guint ordinal; // of a lasting variable, from 1
    Loop *loop;
};

static void push(Cells *cells, Cell *cell, Form value, Region *region) {
    Entry entry = {value, region, cell->latest};
    cell->latest = ARENA_COPY(cells->circuit->scratch, entry);
}

Cell *mmm_cell_of_state(Cells *cells, Form zero, Region *region, bool lasts) {
    Cell *cell = ARENA_NEW(cells->circuit->scratch, Cell, 1);
    cell->lasts = lasts;
    push(cells, cell, zero, region);
    return cell;
}

Cell *mmm_cell_of_variable(Cells *cells, Form value) {
    Cell *cell = mmm_cell_of_state(cells, value, cells->circuit->region, !cells->in_tick);
    cell->ordinal = cell->lasts ? ++cells->variable_count : 0;
    return cell;
}

bool mmm_cell_lasts(const Cell *cell) {
    return cell->lasts;
}

// Merges what was written in arms that have ended, out to `floor`.
static void settle(Cells *cells, Cell *cell, const Region *floor) {
    Entry *top = cell->latest;
    while (top->earlier && !top->region->is_open && top->region != floor) {
        top->value = mmm_form_choose(cells->circuit, top->region, top->value, top->earlier->value);
        top->region = top->region->parent;
        if (top->earlier->region->depth >= top->region->depth) {
            top->earlier = top->earlier->earlier;
        }
    }
}

static Signal alias_in(Circuit *circuit, Signal x, Signal y, void *region) {
    (void)x, (void)y;
    return mmm_signal_alias(circuit, region);
}

static void open_loop(Cells *cells, Cell *cell) {
    Circuit *circuit = cells->circuit;
    Form initial = cell->latest->value;
    Loop *loop = cell->loop = ARENA_NEW(circuit->scratch, Loop, 1);
    *loop = (Loop){.initial = initial, .home = circuit->region, .span = circuit->span};
    loop->at_home = loop->at_tick =
        mmm_form_zip(circuit, initial, initial, alias_in, circuit->tick);
    cell->latest->value = loop->at_tick;
    if (loop->home != circuit->tick) {
        loop->at_home = mmm_form_zip(circuit, initial, initial, alias_in, loop->home);
        push(cells, cell, loop->at_home, loop->home);
    }
    g_ptr_array_add(cells->loops, cell);
}

static bool crosses_ticks(const Cells *cells, const Cell *cell) {
    return cell->lasts && cells->in_tick && !cells->first_tick_only;
}

Form mmm_cell_read(Cells *cells, Cell *cell) {
    if (cell->loop) {
        cell->loop->strays |= !cell->loop->home->is_open;
    } else if (crosses_ticks(cells, cell) &&
               (!cell->ordinal ||
                g_hash_table_contains(cells->assigned, GUINT_TO_POINTER(cell->ordinal)))) {
        open_loop(cells, cell);
    }
    settle(cells, cell, NULL);
    return cell->latest->value;
}

static Signal keep(Circuit *circuit, Signal x, Signal y, void *data) {
    (void)circuit, (void)y, (void)data;
    return x;
}

void mmm_cell_write(Cells *cells, Cell *cell, Form value) {
    mmm_cell_read(cells, cell);
    if (crosses_ticks(cells, cell) && cell->ordinal) {
        cells->found_assigned |= g_hash_table_add(cells->assigned, GUINT_TO_POINTER(cell->ordinal));
    }
    if (cell->loop) {
        // A loop carries numbers only, so the functions must stay the same.
        mmm_form_zip(cells->circuit, value, cell->loop->initial, keep, NULL);
    }
    if (cell->latest->region == cells->circuit->region) {
        cell->latest->value = value;
    } else {
        push(cells, cell, value, cells->circuit->region);
    }
}

static Signal previous_in(Circuit *circuit, Signal first, Signal x, void *region) {
    return mmm_signal_previous(circuit, region, first, x);
}

static Signal define(Circuit *circuit, Signal alias, Signal x, void *data G_GNUC_UNUSED) {
    mmm_signal_define(circuit, alias, x);
    return alias;
}

static void close_loop(Cells *cells, Cell *cell) {
    Circuit *circuit = cells->circuit;
    const Loop *loop = cell->loop;
    Region *region = loop->strays ? circuit->tick : loop->home;
    circuit->span = loop->span;
    settle(cells, cell, region);
    Form previous = mmm_form_zip(circuit, loop->initial, cell->latest->value, previous_in, region);
    // Unless the cell strays, nothing reads `at_tick`; but no alias is left undefined.
    mmm_form_zip(circuit, loop->at_tick, loop->strays ? previous : loop->initial, define, NULL);
    mmm_form_zip(circuit, loop->at_home, previous, define, NULL);
}

void mmm_close_loops(Cells *cells) {
    for (guint i = 0; i < cells->loops->len; i++) {
        close_loop(cells, cells->loops->pdata[i]);
    }
}
