// The linear model of a part of a graph. The part is cut at its heads: the delays, and the other
// operations that give no more than the greatest of their operands, as `abs` and `max` do. What a
// head reads is then a sum of the heads times coefficients, plus signals from outside.
#pragma once

#include "typing/kernel/linearity.h"
#include "typing/kernel/real.h"
#include "typing/kernel/steady.h"

// The index of a node that is no member.
#define NOT_A_MEMBER SIZE_MAX
enum { MOST_TERMS_OF_NODE = 3 };

// `operand`, perhaps negated, and scaled by `coefficient`.
typedef struct {
    NodeId operand;
    size_t index; // of the operand
    bool is_negated;
    Scaling scaling;
    NodeId coefficient; // or NO_NODE
} LinearTerm;

typedef struct {
    LinearTerm terms[MOST_TERMS_OF_NODE];
    size_t count;
} Sum;

typedef struct {
    size_t head;
    NodeId source; // an operand of the head, in the loop
} Row;

typedef struct {
    const Typing *typing;
    const Steady *steady;  // or NULL, and then nothing settles
    const NodeId *members; // the heads and then the body, each by increasing id
    size_t size, head_count;
    const Sum *sums;         // by member; no terms unless its operation is linear
    const bool *is_shortcut; // by head: see linear_part
    const Row *rows;
    const NodeId *coefficients; // the factors, divisors, selectors and delay amounts
    size_t row_count, coefficient_count;
    bool is_plain; // every head is a delay that settles, so each has the row of its own index
    bool is_time_invariant; // and every coefficient settles
    bool is_fed;            // a signal from outside keeps adding to it
    const double *gains;    // by head, if they stand for filters: a bound on each one's gain
    NodeId obstacle;        // if it has no such form, the node that is to blame; else NO_NODE
} LinearLoop;

// `nodes` are by increasing id, and whatever else they read is bounded.
LinearLoop *linear_loop_new(Arena *arena, const Typing *typing, const Steady *steady,
                            const NodeId *nodes, size_t count);
// What `roots` read of a loop, however far back. A key of `shortcuts` becomes a head, and reads
// only the node that is its value.
LinearLoop *linear_part(Arena *arena, const LinearLoop *whole, const NodeId *roots,
                        size_t root_count, GHashTable *shortcuts);

// Where a node is among the members.
size_t linear_index(const LinearLoop *loop, NodeId id);

static inline size_t linear_body_size(const LinearLoop *loop) {
    return loop->size - loop->head_count;
}

// Those terms of a member of the body that are in the loop, and that its selector may choose. Such
// a term is still SELECTED only if another branch may be chosen instead.
Sum linear_terms(const LinearLoop *loop, const Interval *intervals, size_t index);
// Its entries, row after row with one for each head, and times the gains. Free them with g_free.
// Of `intervals`, it reads only those of the members and the coefficients.
Real *linear_matrix(const LinearLoop *loop, const Interval *intervals);
// As node_delay, for a head. A shortcut is no delay.
Interval linear_delay(const LinearLoop *loop, const Interval *intervals, size_t head);

enum { MOST_SHORT_DELAY = 16 };

// One that is written out in a polynomial.
static inline bool delay_is_short(Interval delay) {
    return interval_is_point(delay) && interval_within(delay, 0, MOST_SHORT_DELAY);
}
