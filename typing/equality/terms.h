// Two programs as one list of terms. A term is a sequence of samples: a constant, arithmetic on
// earlier terms (of the reals, or of ints modulo 2^32), a delay, or an *atom*, of which nothing is
// known but that equal operands give equal results.
#pragma once

#include "typing/equality/ball.h"
#include "typing/intervals/typing.h"

typedef uint32_t TermId;
#define NO_TERM UINT32_MAX
// The constant 1, of which every constant is a multiple.
#define TERM_ONE 0

typedef enum { TERM_CONSTANT, TERM_ARITHMETIC, TERM_DELAY, TERM_ATOM } TermForm;

// Where a sequence runs. Only terms of one place are ever called equal.
typedef struct {
    uint32_t domain;     // a rate, and a depth among the generators of tables
    const TermId *clock; // NULL on the base clock. It may be a later term
} Timing;

typedef struct {
    TermForm form;
    Op op;
    Kind kind;
    uint32_t arity;
    const TermId *operands; // all are earlier, but for the first of a delay
    int64_t size;
    const double *data;
    Ball value;
    Timing timing;
    TermId twin;  // of an int, the same as a real; of that real, the int; else NO_TERM
    TermId lemma; // an earlier term that it has been proved to equal, or NO_TERM
    bool never_wraps, is_boolean, surely_delays, is_vector;
    unsigned side;
    const Origin *origin;
} Term;

typedef struct {
    Arena *arena;
    GArray *terms; // of Term
    Precision precision;
    bool drops_clamps; // and the choices and comparisons that the intervals decide
    GHashTable *domains;
    // Those of the terms that are being added.
    Timing timing;
    unsigned side;
    const Origin *origin;
} Terms;

static inline Term *term_at(const Terms *terms, TermId id) {
    return &g_array_index(terms->terms, Term, id);
}

// How far one constant may be off, against its size.
static inline double constant_unit(Precision precision) {
    return precision == PRECISION_SINGLE ? 0x1p-22 : 0x1p-51;
}

// The same at most, for one in which others cancel.
static inline double terms_most_doubt(const Terms *terms) {
    return terms->precision == PRECISION_SINGLE ? 0x1p-10 : 0x1p-30;
}

static inline bool op_commutes(Op op) {
    return op == OP_MIN || op == OP_MAX || op == OP_EQ || op == OP_NE || op == OP_AND ||
           op == OP_OR || op == OP_XOR;
}

Terms terms_new(Arena *arena, Precision precision);
TermId term_add(Terms *terms, Term term);
// One that is not finite is an atom.
TermId term_number(Terms *terms, Kind kind, double value);
// Whether it is a constant, finite or not; if so, sets `*value`.
bool term_value(const Terms *terms, TermId id, double *value);
TermId term_real(const Terms *terms, TermId id);
// A numeric operator on scalars. `b` is NO_TERM if it has one operand.
TermId term_apply(Terms *terms, Op op, TermId a, TermId b, bool never_wraps);
TermId term_select(Terms *terms, TermId condition, TermId if_zero, TermId otherwise);

// Adds the terms of a graph, and returns that of each node that is played or fills a table, or
// NO_TERM. Equal entries of `controls`, which is by control, are one control.
const TermId *terms_of_graph(Terms *terms, const Typing *typing, const int64_t *controls);
