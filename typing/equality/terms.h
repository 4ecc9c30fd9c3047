// Two programs as one list of terms. A term is a sequence of samples: a constant, a sum, difference
// or product of earlier terms (of the reals, or of ints modulo 2^32), a delay, or an *atom*, which
// is any other operation. Every term has a value at every tick: a quotient is a product with the
// atom 1/x, which is 0 at 0, and safety.h deals with what is undefined.
#pragma once

#include "typing/intervals/typing.h"

typedef uint32_t TermId;
#define NO_TERM UINT32_MAX
// The constant 1, of which every constant is a multiple.
#define TERM_ONE 0

// As a set of bits, one for each program.
#define BOTH_SIDES 3U

typedef enum { TERM_CONSTANT, TERM_ARITHMETIC, TERM_DELAY, TERM_ATOM } TermForm;

// Where a sequence runs. Only terms of one place are ever called equal.
typedef struct Timing {
    uint32_t domain;            // a rate, and a depth among the generators of tables
    const TermId *clock;        // NULL on the base clock. It may be a later term
    const struct Timing *outer; // where that clock itself runs; NULL if it has none
} Timing;

typedef struct {
    mpq_srcptr exact; // what it stands for in the proof; NULL unless it is finite
    double executed;  // what the program's own arithmetic makes of it
    double folded;    // what a compiler makes of it in double precision; NaN if it is left to init
} Constant;

// When a constant is taken as it is executed: see constants.h.
typedef enum { IF_ROUNDING_SHOWS, IF_ROUNDING_SHOWS_MUCH, ALWAYS } AsExecuted;

typedef struct {
    TermForm form;
    Op op; // OP_LITERAL for a constant, which is an atom unless it is finite; OP_DIV for 1/x
    Kind kind;
    uint32_t arity;
    const TermId *operands; // all are earlier, but for the first of a delay on a loop
    int64_t size;
    const double *data;
    Constant value;
    Timing timing;
    TermId twin; // of an int, the same as a real; of that real, the int; else NO_TERM
    bool never_wraps, is_boolean, surely_delays, is_vector;
    bool is_nonzero;  // at every tick of which the theorem speaks
    bool is_at_risk;  // its program's intervals do not show that it is defined
    bool has_margin;  // they show it with no guard, and with room for a compiler's regrouping
    bool is_finite;   // they show that it is never infinite or NaN
    double magnitude; // the most that it is while the inputs are within ±1; infinite if unknown
    double least;     // its least magnitude then
    bool overflows;   // then it may do so though its operands do not
    bool is_bounded;  // for any input, though it may be NaN
    unsigned side;
    NodeId source; // of a delay: the node that it reads
    const Origin *origin;
} Term;

typedef struct {
    Arena *arena;
    GArray *terms; // of Term
    Precision precision;
    AsExecuted as_executed;
    GHashTable *domains, *spellings; // each numbers the texts that it is given
    bool spreads_choices; // functions go into the branches of a choice, and `abs` into a product
    bool has_infinity;    // or NaN, as a constant
    // Those of the terms that are being added.
    Timing timing;
    unsigned side;
    const Origin *origin;
    bool is_at_risk, has_margin, overflows;
    int64_t spelling; // of the operands, for a function that reads the sign of a 0; else 0
} Terms;

static inline const Term *term_at(const Terms *terms, TermId id) {
    return &g_array_index(terms->terms, Term, id);
}

static inline Term *term_to_change(Terms *terms, TermId id) {
    return &g_array_index(terms->terms, Term, id);
}

static inline TermId terms_count(const Terms *terms) {
    return terms->terms->len;
}

static inline bool term_is_reciprocal(const Term *term) {
    return term->op == OP_DIV && term->arity == 1;
}

// Whether each of its samples is 0, or but for its sign a sample of an operand.
static inline bool term_picks(const Term *term) {
    return term->form == TERM_DELAY || term->op == OP_MIN || term->op == OP_MAX ||
           term->op == OP_ABS || term->op == OP_SELECT2 || term->op == OP_UP ||
           term->op == OP_DOWN || term->op == OP_SAMPLE || term->op == OP_HOLD;
}

static inline bool term_may_be_nan(const Term *term) {
    return term->is_at_risk && term->kind == KIND_FLOAT && op_is_numeric(term->op);
}

// Whether it may overflow on operands of an ordinary size.
static inline bool term_may_overflow(const Term *term) {
    return term->overflows || (term->form == TERM_ATOM && !term->is_bounded &&
                               (term->op == OP_EXP || term->op == OP_EXP2 || term->op == OP_EXP10 ||
                                term->op == OP_EXPM1 || term->op == OP_POW || term->op == OP_SINH ||
                                term->op == OP_COSH || term->op == OP_TGAMMA ||
                                term->op == OP_LDEXP || term->op == OP_FOREIGN));
}

static inline bool term_closes_loop(const Terms *terms, TermId id) {
    return term_at(terms, id)->form == TERM_DELAY && term_at(terms, id)->operands[0] >= id;
}

// Whether the result is not finite whenever its operands are not. `min` and `max` drop a NaN, and
// many functions an infinity.
static inline bool term_reads_strictly(const Term *term) {
    return !term->is_vector && (term->form == TERM_ARITHMETIC || term->op == OP_FLOAT ||
                                term->op == OP_ABS || term->op == OP_SQRT || term->op == OP_SIN ||
                                term->op == OP_COS || term->op == OP_FLOOR);
}

// For a GTree whose keys are terms.
static inline int latest_term_first(const void *a, const void *b) {
    return (GPOINTER_TO_UINT(a) < GPOINTER_TO_UINT(b)) -
           (GPOINTER_TO_UINT(a) > GPOINTER_TO_UINT(b));
}

static inline bool op_commutes(Op op) {
    return op == OP_MIN || op == OP_MAX || op == OP_EQ || op == OP_NE || op == OP_AND ||
           op == OP_OR || op == OP_XOR;
}

static inline bool op_reads_sign_of_zero(Op op) {
    return op == OP_COPYSIGN || op == OP_ATAN2;
}

Terms terms_new(Arena *arena, Precision precision);
TermId term_add(Terms *terms, Term term);
TermId term_of_constant(Terms *terms, Kind kind, Constant value);
// A number that is the same in every reading.
TermId term_number(Terms *terms, Kind kind, double value);
// Whether it is a constant, finite or not; if so, sets `*value` to it as executed.
bool term_value(const Terms *terms, TermId id, double *value);
// Whether it is this short number, both exactly and as executed. `id` may be NO_TERM.
bool term_is_number(const Terms *terms, TermId id, double number);
// A constant that is whole only on paper, as 0.29 * 100 is, would be on a tie with a whole signal.
// So that one as it is executed; any other term, or NO_TERM, as it is.
TermId term_off_tie(Terms *terms, TermId id);
TermId term_real(const Terms *terms, TermId id);
// A numeric operator on scalars. `b` is NO_TERM if it has one operand.
TermId term_apply(Terms *terms, Op op, TermId a, TermId b, bool never_wraps);
// a * b or a / b, exactly, for real constants of which `b` is not 0.
TermId term_scale(Terms *terms, Op op, TermId a, TermId b);
TermId term_select(Terms *terms, TermId condition, TermId if_zero, TermId otherwise);
// Notes that the term is never 0, nor therefore is any of its factors.
void term_set_nonzero(Terms *terms, TermId id);
// Marks what the term is computed from, with the clocks and the real twins of its conditions.
void terms_mark_cone(const Terms *terms, TermId root, bool *marks);
// Marks all that is computed from a marked term.
void terms_mark_users(const Terms *terms, bool *marks);
