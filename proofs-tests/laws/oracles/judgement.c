#include "proofs-tests/laws/oracles/judgement.h"

#include <inttypes.h>

static const Judgement UNTYPED = {.dimensions = -1};

static int64_t divided(int64_t rate, int n) {
    return rate % n == 0 ? rate / n : 0;
}

static bool same_lengths(const Judgement *a, const Judgement *b, int dimensions) {
    bool same = a->dimensions == b->dimensions;
    for (int i = 0; same && i < dimensions; i++) {
        same = a->lengths[i] == b->lengths[i];
    }
    return same;
}

// (Up), (Down), (Vectorize), (Serialize), and the delay of one sample, which keeps everything.
static Judgement judge_unary(const Term *term, Judgement x) {
    if (term->op == OP_UP) {
        x.rate *= term->size;
    } else if (term->op == OP_DOWN) {
        x.rate = divided(x.rate, term->size);
    } else if (term->op == OP_VECTORIZE) {
        x.rate = divided(x.rate, term->size);
        x.lengths[x.dimensions++] = term->size;
    } else if (term->op == OP_SERIALIZE) {
        if (x.dimensions == 0) {
            return UNTYPED;
        }
        x.rate *= x.lengths[--x.dimensions];
    }
    return x;
}

// (Delay), (Access), (Concat) and (Op).
static Judgement judge_binary(Op op, Judgement x, Judgement y) {
    x.rate = x.rate == y.rate ? x.rate : 0;
    if (op == OP_DELAY || op == OP_INDEX) {
        x.dimensions -= op == OP_INDEX;
        return y.dimensions == 0 ? x : UNTYPED;
    }
    if (op != OP_CONCAT) {
        return same_lengths(&x, &y, x.dimensions) ? x : UNTYPED;
    }
    if (x.dimensions == 0 || !same_lengths(&x, &y, x.dimensions - 1)) {
        return UNTYPED;
    }
    x.lengths[x.dimensions - 1] += y.lengths[x.dimensions - 1];
    return x;
}

Judgement judge_term(const Term *term, const Assumptions *gamma) {
    if (term->arity == 0) {
        return (Judgement){.rate = term->op == OP_ALIAS ? gamma->rates[term->size] : 1};
    }
    Judgement x = judge_term(term->operands[0], gamma);
    if (x.dimensions < 0) {
        return UNTYPED;
    }
    return term->arity == 1 ? judge_unary(term, x)
                            : judge_binary(term->op, x, judge_term(term->operands[1], gamma));
}

bool judge_definitions(const Equations *equations, const Assumptions *gamma) {
    for (size_t i = 0; i < equations->identifier_count; i++) {
        const Term *definition = equations->identifiers[i].definition;
        if (definition) {
            Judgement judgement = judge_term(definition, gamma);
            if (judgement.dimensions != 0 || judgement.rate != gamma->rates[i]) {
                return false;
            }
        }
    }
    return true;
}

bool judge_program(const Equations *equations, const Assumptions *gamma) {
    bool typed = judge_definitions(equations, gamma);
    for (size_t i = 0; typed && i < equations->output_count; i++) {
        typed = is_typed(judge_term(equations->outputs[i], gamma));
    }
    return typed;
}

bool has_sample_types(const Equations *equations) {
    const Assumptions any = {0};
    bool typed = true;
    for (size_t i = 0; i < equations->identifier_count; i++) {
        const Term *definition = equations->identifiers[i].definition;
        typed &= !definition || judge_term(definition, &any).dimensions == 0;
    }
    for (size_t i = 0; i < equations->output_count; i++) {
        typed &= judge_term(equations->outputs[i], &any).dimensions >= 0;
    }
    return typed;
}

Assumptions assumptions_scaled(Assumptions gamma, int64_t factor) {
    for (size_t i = 0; i < PAPER_IDENTIFIERS; i++) {
        gamma.rates[i] *= factor;
    }
    return gamma;
}

const char *assumptions_text(Arena *arena, const Equations *equations, const Assumptions *gamma) {
    const char *text = "";
    for (size_t i = 0; i < equations->identifier_count; i++) {
        text = arena_printf(arena, "%s%s%s: %" PRId64, text, i ? ", " : "",
                            equations->identifiers[i].name, gamma->rates[i]);
    }
    return arena_printf(arena, "{%s}", text);
}

static void search_from(const Equations *equations, Assumptions gamma, size_t index,
                        GArray *found) {
    if (index < equations->identifier_count) {
        for (gamma.rates[index] = 1; gamma.rates[index] <= SEARCHED_RATE; gamma.rates[index]++) {
            search_from(equations, gamma, index + 1, found);
        }
    } else if (judge_program(equations, &gamma)) {
        g_array_append_val(found, gamma);
    }
}

const GArray *search_assumptions(Arena *arena, const Equations *equations) {
    GArray *found = arena_array(arena, sizeof(Assumptions));
    search_from(equations, (Assumptions){0}, 0, found);
    return found;
}
