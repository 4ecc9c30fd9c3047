// A program as another honest compiler might compute it. The variant's graph holds the program
// twice: as it is, and with its results moved in their last places
// (interp/stream/running/jitter.h).
//
// An operation that jumps, such as `int`, `floor` or `<`, would turn such a move into a large one
// wherever its operand is on a tie. So the moved copy takes the plain copy's result there, unless
// the operation has been released. Which way the other side went is then a question of its own.
#pragma once

#include "interp/compare/judging/hashes.h"
#include "interp/engine.h"

// Where `node` has the operands a and b, it gives `result`. A unary operation has a as its b too.
typedef struct {
    NodeId node;
    double a, b, result;
} Tie;

typedef struct {
    const GArray *ties;   // of Tie: taken in both copies; a later one wins. May be NULL
    const bool *released; // by node; NULL releases all
    bool is_moved;        // otherwise there is only the plain copy
    uint64_t seed;
    bool is_mirrored;  // with the opposite errors, so that a pair falls on both sides of a tie
    bool tries_edges;  // as in Jitter
    bool is_regrouped; // nothing is jittered, but a product of constants folds its literals first
    bool in_double;    // whatever the program's precision
    // If it is set, this is what `undefined` gives in place of our result, whenever it is
    // undefined.
    const double *substitute;
    NodeId undefined;
    bool and_its_like; // so does every other node with its operator
} Variation;

// The arrays give a node of `graph` for each node of the program.
typedef struct {
    Graph *graph;
    const Jitter *jitters;
    const NodeId *plain, *moved;
    const NodeId *unheld; // what an operation that jumps would give in the moved copy
} Variant;

// It has a context of its own, with the settings that `graph` has now, so that a run that fails
// leaves no error with the program.
Variant variant_new(Arena *arena, const Graph *graph, const Variation *variation);
// Taps are nodes of the variant. The arena owns the engine, which is NULL if it cannot be run.
Engine *variant_open(Arena *arena, const Variant *variant, const Stimulus *stimulus,
                     const NodeId *taps, size_t tap_count);

// Whether the node is a scalar operation that jumps, and is held unless it is released.
bool node_may_tie(const Graph *graph, NodeId id);
// Whether it is a remainder of constants, of which only the jump is held. One of signals is free.
bool node_wraps(const Node *node);
// Whether a variation can give the node a substitute.
bool node_takes_substitute(const Node *node);

// The distance from 1 to the next number.
double precision_epsilon(Precision precision);
