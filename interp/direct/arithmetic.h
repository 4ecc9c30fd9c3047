// The numbers of the direct interpreter: doubles, singles, or MPFR's.
#pragma once

#include "interp/engine.h"

// One number. Under MPFR more digits follow it in memory, so cells are `cell_size` bytes apart. All
// zero bytes is the number 0, and a cell may be moved with memcpy.
typedef struct {
    double value; // under MPFR, the nearest double
    Taint taint;
} Cell;

typedef struct {
    size_t cell_size;
    Precision precision;
    int bits;
    mpfr_t x, y, whole; // under MPFR: for operands that are doubles, and for int results
} Arithmetic;

// The arena owns it.
Arithmetic *arithmetic_new(Arena *arena, const Run *run);

// An untainted number that a double holds exactly.
void cell_set(const Arithmetic *arithmetic, Cell *cell, double value);
// out = a ⋆ b for the numeric operator at `id`, with the operands' taints. Returns the hazard that
// the operation itself raises.
Hazard cell_apply(Arithmetic *arithmetic, const Graph *graph, NodeId id, const Cell *a,
                  const Cell *b, Cell *out);
