// The commands of one obligation. Its signals are numbered as they are met, so that two steps of
// one shape have one text.
#pragma once

#include "typing/equality.h"
#include "typing/smt/script.h"

// A term, some ticks ago.
typedef struct {
    TermId id;
    int64_t lag;
} Sample;

typedef struct Obligation Obligation;

// The expression that a sample equals, in samples of earlier terms or in free ones; NULL if it is
// free itself.
typedef const char *(*Meaning)(Obligation *obligation, Sample sample);

struct Obligation {
    Arena *arena;
    const AcceptedProof *proof;
    TermId limit;    // the claims of the terms before it are given
    bool is_modular; // the variables are vectors of 32 bits; else reals, which ints are too
    Meaning meaning;
    const void *data; // for `meaning`
    GHashTable *names;
    GArray *variables;
    GString *declarations, *assertions;
};

Obligation obligation_new(Arena *arena, const AcceptedProof *proof, TermId limit);

#define SMT(obligation, ...) ((const char *)arena_printf((obligation)->arena, __VA_ARGS__))

const char *smt_number(const Obligation *obligation, mpq_srcptr value);
const char *smt_scaled(const Obligation *obligation, mpq_srcptr scale, const char *expression);
static inline void smt_addend(GPtrArray *addends, const char *expression) {
    g_ptr_array_add(addends, (char *)expression);
}

// `addends` may be empty.
const char *smt_sum(const Obligation *obligation, const GPtrArray *addends);
const char *smt_variable(Obligation *obligation, Sample sample);
// A function of reals, one for each distinct `key`.
const char *smt_function(Obligation *obligation, const char *key, size_t arity);
// A name for an expression that has no variable of a sample.
const char *smt_define(Obligation *obligation, const char *expression);
const char *smt_free_real(Obligation *obligation, const char *name);

// A constant as its value, a term before the limit as its claim, and any other as itself.
Multiple obligation_given(const Obligation *obligation, TermId id);
void obligation_assume(Obligation *obligation, const char *formula);
// Adds it to the script, as for smt_script_add.
void obligation_finish(Obligation *obligation, const char *goal, SmtScript *script,
                       const char *comment, bool is_named);

// FILE:LINE:COLUMN, in the user's own code.
const char *smt_place(Arena *arena, const Origin *origin);
