// Two proportional terms have one ratio at every point, so they are computed exactly at a point
// where each atom is a small whole number. A delay is 0 there until the scales of its source's
// class are known. A ratio counts once it has the right residue.
#include "typing/matching/scales.h"

#include "typing/matching/residues.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_BITS = 30000, RESTART_BITS = 500, LEAST_PASSES = 4, WORK = 400000 };

typedef struct {
    Arena *arena;
    const Terms *terms;
    const Likeness *likes;
    mpq_srcptr *scales; // by term; NULL while it is not known
    unsigned *sides;    // by head
    bool *is_open;      // by head: the scale of a delayed member is not known
} Scales;

// A fraction of two small numbers, by Euclid's algorithm; or NULL.
static mpq_srcptr small_fraction(Arena *arena, uint64_t residue) {
    static const int64_t SMALL = 1 << 20;
    int64_t remainders[] = {(int64_t)PRIME, (int64_t)residue};
    int64_t factors[] = {0, 1};
    while (remainders[1] >= SMALL && labs(factors[1]) < SMALL) {
        int64_t times = remainders[0] / remainders[1];
        int64_t next[] = {remainders[0] % remainders[1], factors[0] - times * factors[1]};
        remainders[0] = remainders[1];
        factors[0] = factors[1];
        remainders[1] = next[0];
        factors[1] = next[1];
    }
    return labs(factors[1]) < SMALL
               ? rational_of(arena, factors[1] < 0 ? -remainders[1] : remainders[1],
                             labs(factors[1]))
               : NULL;
}

static mpq_srcptr small_whole(Arena *arena, uint64_t hash) {
    return rational_of(arena, 1 + (long)(stirred(hash, 0) % 65521), 1);
}

// NULL if it is too long, or divides by 0.
static mpq_srcptr value_of(Arena *arena, const Scales *s, const mpq_srcptr *values, TermId id) {
    const Term *term = term_at(s->terms, id);
    if (term->form == TERM_CONSTANT) {
        return term->value.exact;
    }
    if (term->form == TERM_DELAY) {
        TermId head = s->likes[term->operands[0]].head;
        return s->is_open[head]
                   ? rational_new(arena)
                   : rational_product(
                         arena, s->scales[term->operands[0]],
                         small_whole(arena, stirred(head, s->likes[term->operands[1]].name)));
    }
    if (term->form == TERM_ATOM && !term_is_reciprocal(term)) {
        return small_whole(arena, s->likes[id].name);
    }
    mpq_srcptr a = values[term->operands[0]];
    mpq_srcptr b = values[term->operands[term->arity - 1]];
    if (!a || !b || rational_bits(a) + rational_bits(b) > MOST_BITS) {
        return NULL;
    }
    switch (term->op) {
    case OP_ADD: return rational_sum(arena, a, b);
    case OP_SUB: return rational_sum(arena, a, rational_negated(arena, b));
    case OP_MUL: return rational_product(arena, a, b);
    default: return mpq_sgn(a) ? rational_quotient(arena, values[TERM_ONE], a) : NULL;
    }
}

static bool has_residue(mpq_srcptr value, uint64_t residue) {
    return mpz_fdiv_ui(mpq_numref(value), PRIME) ==
           residue_product(residue, mpz_fdiv_ui(mpq_denref(value), PRIME));
}

// Returns whether it has found a scale. A long value that both sides have is replaced by a short
// one for the terms that read it.
static bool find_scales(const Scales *s) {
    g_autoptr(Arena) arena = arena_new();
    mpq_srcptr *own = ARENA_NEW(arena, mpq_srcptr, terms_count(s->terms));
    mpq_srcptr *read = ARENA_NEW(arena, mpq_srcptr, terms_count(s->terms));
    bool has_found = false;
    for (TermId id = 0; id < terms_count(s->terms); id++) {
        TermId head = s->likes[id].head;
        if (head == NO_TERM || term_at(s->terms, id)->kind != KIND_FLOAT) {
            continue;
        }
        read[id] = own[id] = value_of(arena, s, read, id);
        if (!s->scales[id] && own[id] && own[head] && mpq_sgn(own[head])) {
            mpq_srcptr ratio = rational_quotient(arena, own[id], own[head]);
            s->scales[id] =
                has_residue(ratio, s->likes[id].scale) ? rational_copy(s->arena, ratio) : NULL;
            has_found |= s->scales[id] != NULL;
        }
        if (head == id && s->sides[id] == BOTH_SIDES &&
            (!own[id] || rational_bits(own[id]) > RESTART_BITS)) {
            read[id] = small_whole(arena, id);
        } else if (head != id && s->scales[id] && read[head] != own[head]) {
            read[id] = rational_product(arena, s->scales[id], read[head]);
        }
    }
    return has_found;
}

// Returns whether any scale is still missing.
static bool note_open_classes(const Scales *s) {
    bool is_missing = false;
    memset(s->is_open, 0, terms_count(s->terms) * sizeof(bool));
    for (TermId id = 0; id < terms_count(s->terms); id++) {
        const Term *term = term_at(s->terms, id);
        is_missing |= s->likes[id].head != NO_TERM && !s->scales[id];
        if (s->likes[id].head != NO_TERM && term->form == TERM_DELAY) {
            s->is_open[s->likes[term->operands[0]].head] |= !s->scales[term->operands[0]];
        }
    }
    return is_missing;
}

Multiple *exact_multiples(Arena *arena, const Terms *terms, const Likeness *likes) {
    g_autoptr(Arena) scratch = arena_new();
    TermId count = terms_count(terms);
    mpq_srcptr one = term_at(terms, TERM_ONE)->value.exact;
    Scales s = {arena,
                terms,
                likes,
                ARENA_NEW(scratch, mpq_srcptr, count),
                ARENA_NEW(scratch, unsigned, count),
                ARENA_NEW(scratch, bool, count)};
    for (TermId id = 0; id < count; id++) {
        const Term *term = term_at(terms, id);
        if (likes[id].head != NO_TERM) {
            s.sides[likes[id].head] |= 1U << term->side;
            s.scales[id] = term->form == TERM_CONSTANT ? term->value.exact
                           : likes[id].scale == 1      ? one
                           : term->kind == KIND_INT
                               ? rational_of(arena, (int32_t)(uint32_t)likes[id].scale, 1)
                               : small_fraction(arena, likes[id].scale);
        }
    }
    for (size_t i = 0;
         i < LEAST_PASSES + WORK / MAX(count, 1) && note_open_classes(&s) && find_scales(&s); i++) {
    }
    Multiple *multiples = ARENA_NEW(arena, Multiple, count);
    GHashTable *firsts = arena_table(scratch, NULL, NULL);
    for (TermId id = 0; id < count; id++) {
        void *name = GSIZE_TO_POINTER(likes[id].name);
        bool is_known = s.scales[id] || likes[id].head == NO_TERM;
        if (!is_known && !g_hash_table_contains(firsts, name)) {
            g_hash_table_insert(firsts, name, GUINT_TO_POINTER(id));
        }
        multiples[id] = is_known
                            ? (Multiple){likes[id].head, s.scales[id]}
                            : (Multiple){GPOINTER_TO_UINT(g_hash_table_lookup(firsts, name)), one};
    }
    return multiples;
}
