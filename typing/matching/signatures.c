#include "typing/matching/signatures.h"

#include "typing/matching/residues.h"

enum { LEAST_TICKS = 24, MOST_TICKS = 2048, WORK = 2000000 };

typedef struct {
    const Terms *terms;
    uint64_t *signatures; // by term, of the ticks before this one
    uint64_t *samples;    // by tick, then term; an int is itself in the low bits
    size_t tick;
} Simulation;

static uint64_t sample_at(const Simulation *s, TermId id, size_t ago) {
    return ago > s->tick ? 0 : s->samples[(s->tick - ago) * terms_count(s->terms) + id];
}

static uint64_t delayed(const Simulation *s, const Term *term) {
    double amount = 0;
    return term_value(s->terms, term->operands[1], &amount) && amount >= 1
               ? sample_at(s, term->operands[0], (size_t)amount)
               : stirred(stirred(0, s->signatures[term->operands[0]]),
                         sample_at(s, term->operands[1], 0));
}

static uint64_t computed(const Term *term, uint64_t a, uint64_t b) {
    bool is_real = term->kind == KIND_FLOAT;
    switch (term->op) {
    case OP_ADD: return a + b;
    case OP_SUB: return a - b + (is_real ? PRIME : 0);
    case OP_MUL: return is_real ? residue_product(a, b) : a * b;
    default: return residue_inverse(a);
    }
}

static uint64_t sample_of(const Simulation *s, TermId id) {
    const Term *term = term_at(s->terms, id);
    if (term->form == TERM_CONSTANT) {
        return s->tick                  ? sample_at(s, id, 1)
               : term->kind == KIND_INT ? (uint64_t)(int64_t)term->value.executed
                                        : residue_of(term->value.exact);
    }
    if (term->form == TERM_DELAY) {
        return delayed(s, term);
    }
    if (term->form == TERM_ARITHMETIC || term_is_reciprocal(term)) {
        return computed(term, sample_at(s, term->operands[0], 0),
                        sample_at(s, term->operands[term->arity - 1], 0));
    }
    uint64_t operands = term->arity ? 0 : s->tick;
    for (size_t i = 0; i < term->arity; i++) {
        operands +=
            stirred(stirred(0, op_commutes(term->op) ? 0 : i), sample_at(s, term->operands[i], 0));
    }
    return stirred(stirred(stirred(0, term->op), (uint64_t)term->size), operands);
}

const uint64_t *find_signatures(Arena *arena, const Terms *terms, const bool *is_live,
                                bool *is_short) {
    TermId count = terms_count(terms);
    size_t ticks = CLAMP(WORK / MAX(count, 1), LEAST_TICKS, MOST_TICKS);
    double longest = 0;
    for (TermId id = 0; id < count; id++) {
        double amount = 0;
        const Term *term = term_at(terms, id);
        if (is_live[id] && term->form == TERM_DELAY &&
            term_value(terms, term->operands[1], &amount)) {
            longest = fmax(longest, amount);
        }
    }
    ticks = (size_t)fmin((double)ticks, LEAST_TICKS + 4 * longest);
    *is_short = (double)ticks <= longest + 1;
    g_autofree uint64_t *samples = SCRATCH_NEW(uint64_t, ticks * count);
    Simulation s = {terms, ARENA_NEW(arena, uint64_t, count), samples, 0};
    for (; s.tick < ticks; s.tick++) {
        uint64_t *now = &samples[s.tick * count];
        for (TermId id = 0; id < count; id++) {
            uint64_t sample = is_live[id] ? sample_of(&s, id) : 0;
            now[id] = term_at(terms, id)->kind == KIND_INT ? (uint32_t)sample : sample % PRIME;
        }
        for (TermId id = 0; id < count; id++) {
            s.signatures[id] = now[id] || s.signatures[id]
                                   ? stirred(stirred(s.signatures[id], s.tick), now[id])
                                   : 0;
        }
    }
    return s.signatures;
}
