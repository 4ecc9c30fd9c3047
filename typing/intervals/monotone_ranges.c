#include "typing/intervals/monotone_ranges.h"

static void add_piece(MonotoneRanges *ranges, double low, double high) {
    if (low <= high) {
        ranges->items[ranges->count++] = (MonotoneRange){low, high};
    }
}

static void add_cut_piece(MonotoneRanges *ranges, double low, double high, double cut) {
    if (low < cut && cut < high) {
        add_piece(ranges, low, cut);
        low = cut;
    }
    add_piece(ranges, low, high);
}

MonotoneRanges monotone_ranges_of_floats(Interval x, bool at_units) {
    MonotoneRanges ranges = {.count = 0};
    double unit = at_units ? 1 : 0;
    double gap = fabs(x.gap);
    add_cut_piece(&ranges, x.low == 0 ? -0.0 : x.low, least(-gap, x.high), -unit);
    add_cut_piece(&ranges, greatest(gap, x.low), x.high == 0 ? 0.0 : x.high, unit);
    if (x.may_be_nan) {
        ranges.items[ranges.count++] = (MonotoneRange){NAN, NAN};
    }
    return ranges;
}

MonotoneRanges monotone_ranges_of_ints(Interval x) {
    MonotoneRanges ranges = {.count = 0};
    add_piece(&ranges, x.low, least(x.high, -greatest(x.gap, 1)));
    add_piece(&ranges, greatest(x.low, x.gap), x.high);
    return ranges;
}
