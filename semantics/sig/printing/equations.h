// A graph as a list of equations: which nodes get one, and under what name. The others are written
// where they are used, in expressions that are never deeper than a line is long.
#pragma once

#include "semantics/signal/graph.h"

// What the language of the equations asks of them.
typedef struct {
    bool (*is_reserved)(const char *name);
    const bool *needs_name; // by node, for reasons of the language's own; may be NULL
    bool is_faust;          // which spells a few numbers in its own way
} Notation;

typedef struct {
    Arena *arena;
    const Graph *graph;
    const char **names; // by node: unique ASCII identifiers; NULL for a node written in place
    const char **control_names; // by control
    uint32_t *uses;             // by node: the operands and outputs that are this node
    Notation notation;
    GHashTable *taken; // for each name in use, the last number that was put after it
} EquationList;

// The operands of the graph come before their users, except on loops.
EquationList equations_of(Arena *arena, const Graph *graph, Notation notation);
// A name like `wanted` that is legal and not yet in use.
const char *equations_new_name(EquationList *equations, const char *wanted);

// The node that the text shows for `id`: what is under its implicit cast.
NodeId shown_node(const Graph *graph, NodeId id);

static inline NodeId shown_operand(const Graph *graph, const Node *node, size_t index) {
    return shown_node(graph, node->operands[index]);
}

// Whether the node has an equation, and not a declaration as inputs and controls do.
bool has_equation(const EquationList *equations, NodeId id);
