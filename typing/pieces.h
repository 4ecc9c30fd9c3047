// An operand, cut where operators turn round. On one piece of each operand nearly every operator
// is monotone, so its extremes, its NaNs and its undefined cases are all at the corners.
#pragma once

#include "typing/interval.h"

#include <stddef.h>

// All of one sign, so a bound may be -0; or NaN at both ends.
typedef struct {
    double low, high;
} Piece;

typedef struct {
    Piece items[5];
    size_t count;
} Pieces;

// Cuts at 0, and with `at_units` at -1 and 1 too.
Pieces pieces_of_floats(Interval x, bool at_units);
// The negative ints, and the others.
Pieces pieces_of_ints(Interval x);

static inline bool piece_is_point(Piece piece) {
    return !(piece.low < piece.high);
}

static inline double piece_end(Piece piece, unsigned which) {
    return which ? piece.high : piece.low;
}

static inline double piece_largest(Piece piece) {
    return greatest(fabs(piece.low), fabs(piece.high));
}

static inline double piece_smallest(Piece piece) {
    return least(fabs(piece.low), fabs(piece.high));
}
