#include "typing/pieces.h"

static void add_piece(Pieces *pieces, double low, double high) {
    if (low <= high) {
        pieces->items[pieces->count++] = (Piece){low, high};
    }
}

static void add_cut_piece(Pieces *pieces, double low, double high, double cut) {
    if (low < cut && cut < high) {
        add_piece(pieces, low, cut);
        low = cut;
    }
    add_piece(pieces, low, high);
}

Pieces pieces_of_floats(Interval x, bool at_units) {
    Pieces pieces = {.count = 0};
    double unit = at_units ? 1 : 0;
    double gap = fabs(x.gap);
    add_cut_piece(&pieces, x.low == 0 ? -0.0 : x.low, least(-gap, x.high), -unit);
    add_cut_piece(&pieces, greatest(gap, x.low), x.high == 0 ? 0.0 : x.high, unit);
    if (x.may_be_nan) {
        pieces.items[pieces.count++] = (Piece){NAN, NAN};
    }
    return pieces;
}

Pieces pieces_of_ints(Interval x) {
    Pieces pieces = {.count = 0};
    add_piece(&pieces, x.low, least(x.high, -greatest(x.gap, 1)));
    add_piece(&pieces, greatest(x.low, x.gap), x.high);
    return pieces;
}
