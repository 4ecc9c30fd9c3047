// What the parts of the translation share.
#pragma once

#include "semantics/signal/traversal.h"
#include "typing/equality/translation.h"

enum { MOST_MOVED_DEPTH = 64 };

typedef struct {
    TermId delay;
    NodeId source;
} Promise;

// A node while the signals that it is a function of are 0.
typedef struct {
    double value;  // as executed
    size_t height; // of that function; 0 for a constant, and for what counts as a signal itself
} Rest;

typedef struct {
    Terms *terms;
    const Typing *typing;
    const Side *side;
    Rewriting rewriting;
    const bool *is_at_risk;       // by node
    const bool *is_reached;       // by node: it, or something that flows into it, is at risk
    const bool *may_be_undefined; // by node: that, or it is so where a guard discards it
    Components loops;
    Users users;
    TermId *own;              // by node, at this depth
    const TermId *generators; // by node, one deeper
    const Timing *timings;    // by node
    uint32_t *spellings;      // by node; NULL if no function reads the sign of a 0
    Rest *rests;              // by node
    size_t depth;
    GArray *promises;  // of Promise
    GHashTable *moved; // a term and a way of moving it, to one more than the result
} Translation;

static inline TermId operand_term(const Translation *t, const Node *node, size_t index) {
    return (operand_is_generator(node, index) ? t->generators : t->own)[node->operands[index]];
}

// From 1, in the order in which the keys are first given. The table keeps the key.
static inline uint32_t number_of(GHashTable *numbers, char *key) {
    if (!g_hash_table_contains(numbers, key)) {
        g_hash_table_insert(numbers, key, GUINT_TO_POINTER(g_hash_table_size(numbers) + 1));
    }
    return GPOINTER_TO_UINT(g_hash_table_lookup(numbers, key));
}

// ---- translation.c

bool node_never_wraps(const Typing *typing, const Node *node);
// A function of the present sample, on these operands.
TermId pointwise_term(Translation *t, const Node *node, const TermId *x, bool is_in_range);

// ---- delays.c

TermId delay_term(Translation *t, NodeId source, TermId amount, Interval amounts);
TermId delayed_by(Translation *t, NodeId source, double amount);
// To be called once the node has its term.
void note_rest(Translation *t, NodeId id);

// ---- spelling.c

uint32_t spelling_of(const Translation *t, NodeId id);
int64_t spelling_of_operands(const Translation *t, const Node *node);
