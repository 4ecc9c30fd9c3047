#include "typing/kernel/taps.h"

#include "semantics/signal/sharing.h"
#include "typing/intervals/arithmetic.h"
#include "typing/intervals/rules.h"

#include <string.h>

enum { MOST_STEPS = 8, MOST_SPACINGS = 12, RULE_WORK = 10 };
// Sums of a few such ints do not wrap.
#define MOST_TERM 0x1p26

// The operations between an amount and the whole number that it follows, the last one first. None
// falls when that number rises by 1, and none rises by more than 1.
typedef struct {
    NodeId steps[MOST_STEPS + 1]; // from the amount itself to that number
    size_t count;
} Path;

typedef struct {
    Algebra algebra;
    const Typing *typing;
    Interval *intervals; // its own, to change
    Path paths[MOST_EXACT_HEADS];
    size_t count;
    GArray *spacings;
} Taps;

static bool is_fixed_term(const Typing *typing, NodeId id) {
    return typing_node(typing, id)->constancy <= CONSTANCY_SETUP &&
           interval_within(typing->intervals[id], -MOST_TERM, MOST_TERM);
}

// NO_NODE unless the node is a cast, a clamp, or a sum with a constant.
static NodeId followed_operand(const Typing *typing, NodeId id) {
    const Node *node = typing_node(typing, id);
    bool commutes = node->op == OP_ADD || node->op == OP_MIN || node->op == OP_MAX;
    bool is_cut = node->op == OP_INT &&
                  !operation_gives_any_int(
                      typing->settings,
                      &(Operation){OP_INT, KIND_FLOAT, .a = typing_operand(typing, node, 0)});
    if (is_cut || node->op == OP_FLOAT ||
        ((commutes || node->op == OP_SUB) && is_fixed_term(typing, node->operands[1]))) {
        return node->operands[0];
    }
    return commutes && is_fixed_term(typing, node->operands[0]) ? node->operands[1] : NO_NODE;
}

// Returns the furthest whole number back that the amount follows.
static NodeId trace(const Typing *typing, NodeId amount, Path *path) {
    *path = (Path){0};
    for (size_t i = 0; i <= MOST_STEPS && amount != NO_NODE; i++) {
        path->steps[i] = amount;
        path->count = typing->intervals[amount].whole ? i : path->count;
        amount = followed_operand(typing, amount);
    }
    return path->steps[path->count];
}

// NaN if it is not one number. The intervals are borrowed, and put back.
static double amount_at(const Taps *taps, const Path *path, double base) {
    Interval *intervals = taps->intervals;
    Interval kept[MOST_STEPS + 1];
    if (interval_is_point(intervals[path->steps[0]])) {
        return intervals[path->steps[0]].low;
    }
    for (size_t i = path->count + 1; i-- > 0;) {
        kept[i] = intervals[path->steps[i]];
        intervals[path->steps[i]] =
            i == path->count ? interval_point(base) : apply_rule(taps->typing, path->steps[i]);
    }
    Interval amount = intervals[path->steps[0]];
    for (size_t i = 0; i <= path->count; i++) {
        intervals[path->steps[i]] = kept[i];
    }
    *taps->algebra.work += RULE_WORK * (int64_t)path->count;
    return interval_is_point(amount) ? amount.low : NAN;
}

static bool add_spacing(Taps *taps, const double *amounts) {
    double nearest = INFINITY;
    for (size_t i = 0; i < taps->count; i++) {
        nearest = fmin(nearest, amounts[i]);
    }
    Spacing spacing = {{0}};
    for (size_t i = 0; i < taps->count; i++) {
        if (!(nearest >= 0 && amounts[i] - nearest <= MOST_SHORT_DELAY)) {
            return false;
        }
        spacing.offsets[i] = (unsigned)(amounts[i] - nearest);
    }
    for (guint i = 0; i < taps->spacings->len; i++) {
        if (memcmp(&spacing, &g_array_index(taps->spacings, Spacing, i), sizeof spacing) == 0) {
            return true;
        }
    }
    g_array_append_val(taps->spacings, spacing);
    return taps->spacings->len <= MOST_SPACINGS;
}

// If all the taps stand still from one end to the other, or all keep pace, their spacing is kept.
static bool add_spacings(Taps *taps, double low, double high) {
    double amounts[MOST_EXACT_HEADS];
    bool stand = true;
    bool keep_pace = true;
    for (size_t i = 0; i < taps->count; i++) {
        amounts[i] = amount_at(taps, &taps->paths[i], low);
        double rise = amount_at(taps, &taps->paths[i], high) - amounts[i];
        stand &= rise == 0;
        keep_pace &= rise == high - low;
    }
    double middle = floor(low / 2 + high / 2);
    return add_spacing(taps, amounts) && (stand || keep_pace ||
                                          (low < high && add_spacings(taps, low, middle) &&
                                           add_spacings(taps, middle + 1, high)));
}

GArray *tap_spacings(Algebra algebra, WritableTyping *own, const NodeId *amounts, size_t count) {
    const Typing *typing = &own->typing;
    Taps taps = {algebra, typing, own->intervals, .count = count,
                 .spacings = arena_array(algebra.arena, sizeof(Spacing))};
    if (count == 1) {
        return g_array_append_vals(taps.spacings, &(Spacing){{0}}, 1);
    }
    NodeId followed = NO_NODE; // by every amount that is not fixed
    for (size_t i = 0; i < count; i++) {
        NodeId base = trace(typing, amounts[i], &taps.paths[i]);
        if (!interval_is_point(typing->intervals[amounts[i]])) {
            if (followed != NO_NODE && !same_expression(typing->graph, base, followed)) {
                return NULL;
            }
            followed = base;
        }
    }
    Interval range = followed == NO_NODE ? interval_point(0) : typing->intervals[followed];
    return range.whole && interval_within(range, -MOST_TERM, MOST_TERM) &&
                   add_spacings(&taps, range.low, range.high)
               ? taps.spacings
               : NULL;
}
