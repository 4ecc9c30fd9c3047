// How the direct interpreter evaluates its equations.
//
// An equation gives a signal's value at one time, and reads its operands with `at`. Each signal
// remembers its samples, which are computed once, in order, when something asks for them. To keep
// C's stack flat, `at` never computes: asked for a sample that is not there yet, it notes the
// demand and returns zeros. The result of that attempt is thrown away, and the equation is tried
// again once the demands are met. So an equation changes state only if nothing is `missing`.
#pragma once

#include "interp/direct/arithmetic.h"
#include "semantics/signal/traversal.h"

typedef mpq_srcptr Time;
// The cells of one sample.
typedef const Cell *Value;

// How far h* or h+ has read a clock: it has `runs` runs before its sample `tick`.
typedef struct {
    int64_t tick, runs;
} ClockCursor;

typedef struct {
    // Samples [oldest, count) are in a ring of `capacity`, a power of two.
    char *ring;
    int64_t oldest, count, capacity;
    size_t width;
    bool needed;  // by a tap
    bool waiting; // its equation was tried, and has demands
    int64_t
        unread; // the first sample that the engine has yet to record; INT64_MAX if it wants none

    // What an equation keeps from one sample to the next.
    ClockCursor cursor;
    size_t next_change;  // a control's place in the stimulus
    double setting;      // and its value
    int64_t last_delay;  // the longest amount of an `@` at its last sample
    char *written_cells; // of an rwtable, with a flag for each
    bool *is_written;
} Signal;

typedef struct {
    NodeId id;
    int64_t tick;
} Demand;

typedef struct {
    const Graph *graph;
    const Stimulus *stimulus;
    Arena *arena;
    Arithmetic *arithmetic;
    Signal *signals;
    mpq_srcptr tick_rate;
    Value zeros; // as wide as any sample

    // The attempt under way.
    NodeId id;
    int64_t tick;
    Cell *result;   // where an equation may build its value
    Taint steering; // of what chose the value; it marks the whole sample
    bool missing;
    bool blind; // a time or an index is missing, so further demands would be wrong
    mpq_ptr now, then;

    GArray *demands;
    Users users;
    int64_t memory;       // bytes in use
    int64_t allowance[2]; // numbers that may still be computed, in time and in generators
    bool failed;
    uint32_t attempts; // counted, to look at the deadline now and then
} Evaluator;

// evaluator.c
Evaluator *evaluator_new(Arena *arena, const Run *run, const NodeId *roots, size_t root_count);
// Computes a signal up to its sample `tick`. Returns false after reporting an error.
bool evaluator_meet(Evaluator *e, NodeId id, int64_t tick);
// The signal at time t: zeros before time 0 (Definition 4), and NULL, for ⊥, off its time domain.
Value at(Evaluator *e, NodeId id, Time t);
void evaluator_exceed(Evaluator *e, Limit limit, const char *what);
// Counts memory against the limit; false after reporting that it is past it.
bool evaluator_reserve(Evaluator *e, int64_t bytes);

// history.c
Cell *history_sample(const Evaluator *e, const Signal *signal, int64_t tick);
// Makes room for the signal's next sample, forgetting what no user can ask for any more.
bool history_make_room(Evaluator *e, NodeId id);

// equations.c
Value equation(Evaluator *e, const Node *node, Time t);

// Number i of a sample.
static inline Cell *cell_at(const Evaluator *e, Value value, size_t i) {
    return (Cell *)((const char *)value + i * e->arithmetic->cell_size);
}
