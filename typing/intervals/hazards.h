// The premises that make a program total: no divisor is 0, no delay negative, no index outside.
#pragma once

#include "typing/intervals/facts.h"

// An undefined operation that the intervals cannot exclude.
typedef struct {
    NodeId node;
    Hazard hazard;
    size_t operand;    // the one at fault
    bool is_unbounded; // a delay with no bound on its length, rather than a negative one
} Risk;

// The ways in which one operator can be undefined, whatever its operands are.
typedef struct {
    Risk risks[2];
    size_t count;
} Premises;

Premises premises_of(const Graph *graph, NodeId id);

// The risks of an elaborated graph that `typing` covers, by increasing node. An operation is not
// at risk if each choice or clock through which it is read rules its undefined cases out.
GArray *find_risks(Arena *arena, const Typing *typing);

// Whether the risk remains at the instants when the facts hold.
bool risk_remains(const Typing *typing, const Facts *facts, const Risk *risk);
// The values that an index may have at this node are 0 to this, less one.
int64_t index_limit(const Graph *graph, const Node *node);

// An amount that can reach the largest int has saturated or wrapped, and so bounds nothing.
static inline bool delay_is_bounded(Interval amount) {
    return amount.high < INT32_MAX;
}
