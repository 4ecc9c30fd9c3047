// A loop as a matrix. It is cut at its heads: the delays, and the other operations that give no
// more than the greatest of their operands, as `abs` and `max` do. What a head reads is then a sum
// of the heads times coefficients, plus signals from outside.
#pragma once

#include "typing/kernel/real.h"
#include "typing/kernel/steady.h"

typedef struct {
    size_t head;
    NodeId source; // an operand of the head, in the loop
} Row;

typedef struct {
    const Steady *steady;
    GArray *heads, *body; // of NodeId, in order
    GArray *rows;         // of Row
    GArray *coefficients; // of NodeId: the factors, divisors, selectors and delay amounts
    GHashTable *places;   // a node of the body to its index + 1, and a head to -(its index + 1)
    bool is_plain; // every head is a delay that settles, so each has the row of its own index
    bool is_time_invariant; // and every coefficient settles
    bool is_fed;            // a signal from outside keeps adding to it
    GHashTable *shortcuts;  // see linear_part; or NULL
    const double *gains;    // by head, if they stand for filters: a bound on each one's gain
    NodeId obstacle;        // if it has no such form, the node that is to blame; else NO_NODE
} LinearLoop;

// `members` are in order, and whatever else they read is bounded.
LinearLoop *linear_loop_new(Arena *arena, const Steady *steady, const NodeId *members,
                            size_t count);
// What `roots` read of a loop, however far back. A key of `shortcuts` becomes a head, and reads
// only the node that is its value.
LinearLoop *linear_part(Arena *arena, const LinearLoop *whole, const GArray *roots,
                        GHashTable *shortcuts);

// A term of a node of the body: `operand`, perhaps negated, times or over `coefficient`.
typedef struct {
    int place; // of the operand, as in `places`
    bool is_negated, divides;
    NodeId coefficient; // or NO_NODE
    bool is_uncertain;  // a branch that the selector may or may not choose
} Term;

enum { MOST_TERMS_OF_NODE = 3 };

// Sets the terms that are in the loop, when the nodes have `intervals`. Returns how many there are.
size_t linear_terms(const LinearLoop *loop, const Interval *intervals, NodeId id, Term *terms);
int linear_place(const LinearLoop *loop, NodeId id);

static inline size_t linear_size(const LinearLoop *loop) {
    return loop->heads->len + loop->body->len;
}

// The heads come first, and then the body.
static inline NodeId linear_member(const LinearLoop *loop, size_t index) {
    return index < loop->heads->len ? g_array_index(loop->heads, NodeId, index)
                                    : g_array_index(loop->body, NodeId, index - loop->heads->len);
}

// Its entries, row after row with one for each head, and times the gains. Free them with g_free.
Real *linear_matrix(const LinearLoop *loop, const Interval *intervals);
// The values that the delay of a head may have; anything for one that is no delay.
Interval linear_delay(const LinearLoop *loop, const Interval *intervals, size_t head);

enum { MOST_SHORT_DELAY = 16 };

// One that is written out in a polynomial.
static inline bool delay_is_short(Interval delay) {
    return interval_is_point(delay) && interval_within(delay, 0, MOST_SHORT_DELAY);
}
