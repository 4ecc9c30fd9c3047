#include "proofs-tests/laws/oracles/term_values.h"

typedef struct {
    Arena *arena;
    TermValues model;
    const Graph *graph;
    uint32_t seed;
    int tick;
} Evaluation;

static uint32_t mixed(uint32_t hash, uint64_t value) {
    return (uint32_t)(((hash ^ value) + 1) * UINT64_C(0x9E3779B97F4A7C15) >> 32);
}

static uint32_t hash_of(mpq_srcptr value) {
    return mixed((uint32_t)mpz_fdiv_ui(mpq_numref(value), INT32_MAX),
                 mpz_fdiv_ui(mpq_denref(value), INT32_MAX));
}

// Reals are multiples of a half, so that ties and zeros are common.
static mpq_srcptr value_between(Arena *arena, Kind kind, long low, long high, uint32_t hash) {
    long steps = kind == KIND_INT ? 1 : 2;
    return rational_quotient(arena,
                             rational_of(arena, steps * low + hash % (steps * (high - low) + 1), 1),
                             rational_of(arena, steps, 1));
}

static mpq_srcptr opaque_value(const Evaluation *e, const Term *term, const mpq_srcptr *x) {
    uint32_t hash = mixed(mixed(e->seed, term->op), (uint64_t)term->size);
    if (term->op == OP_INPUT) {
        const Input *input = graph_input(e->graph, (size_t)term->size);
        return value_between(e->arena, term->kind, (long)input->low, (long)input->high,
                             mixed(hash, e->tick));
    }
    if (term->op == OP_CONTROL) {
        return value_between(e->arena, term->kind, 0, 1, mixed(hash, e->tick));
    }
    if (term->data) {
        return rational_of(e->arena, (long)term->data[e->tick % term->size], 1);
    }
    for (size_t i = 0; i < term->arity; i++) {
        hash = mixed(hash, hash_of(x[i]));
    }
    return value_between(e->arena, term->kind, 1, 9, hash);
}

static mpq_srcptr pointwise_value(const Evaluation *e, const Term *term, const mpq_srcptr *x) {
    Arena *arena = e->arena;
    int order = term->arity == 2 ? mpq_cmp(x[0], x[1]) : 0;
    long a = term->arity == 2 ? mpz_get_si(mpq_numref(x[0])) : 0;
    long b = term->arity == 2 ? mpz_get_si(mpq_numref(x[1])) : 0;
    switch (term->op) {
    case OP_ADD: return rational_sum(arena, x[0], x[1]);
    case OP_SUB: return rational_sum(arena, x[0], rational_negated(arena, x[1]));
    case OP_MUL: return rational_product(arena, x[0], x[1]);
    case OP_DIV:
        return mpq_sgn(x[0]) ? rational_quotient(arena, rational_of(arena, 1, 1), x[0]) : x[0];
    case OP_MIN: return order < 0 ? x[0] : x[1];
    case OP_MAX: return order > 0 ? x[0] : x[1];
    case OP_ABS: return mpq_sgn(x[0]) < 0 ? rational_negated(arena, x[0]) : x[0];
    case OP_LT: return rational_of(arena, order < 0, 1);
    case OP_LE: return rational_of(arena, order <= 0, 1);
    case OP_EQ: return rational_of(arena, order == 0, 1);
    case OP_NE: return rational_of(arena, order != 0, 1);
    case OP_AND: return rational_of(arena, a & b, 1);
    case OP_OR: return rational_of(arena, a | b, 1);
    case OP_XOR: return rational_of(arena, a ^ b, 1);
    case OP_SELECT2: return mpq_sgn(x[0]) ? x[2] : x[1];
    case OP_FLOAT:
    case OP_UP:
    case OP_DOWN:
    case OP_SAMPLE:
    case OP_HOLD: return x[0];
    default: return opaque_value(e, term, x);
    }
}

// It counts only the ticks at which it runs.
static mpq_srcptr delayed_value(const Evaluation *e, TermId id, mpq_srcptr amount) {
    int tick = e->tick;
    for (long left = mpz_get_si(mpq_numref(amount)); left > 0 && tick >= 0;) {
        tick--;
        left -= tick >= 0 && (e->model.ticks[id] >> tick & 1);
    }
    return tick < 0 ? rational_new(e->arena)
                    : e->model.values[term_at(e->model.terms, id)->operands[0]][tick];
}

static mpq_srcptr value_of(const Evaluation *e, TermId id) {
    const Term *term = term_at(e->model.terms, id);
    mpq_srcptr *x = ARENA_NEW(e->arena, mpq_srcptr, term->arity + 1);
    for (size_t i = 0; i < term->arity; i++) {
        x[i] = e->model.values[term->operands[i]][e->tick];
    }
    mpq_srcptr value = term->form == TERM_CONSTANT ? term->value.exact
                       : term->form == TERM_DELAY  ? delayed_value(e, id, x[1])
                                                   : pointwise_value(e, term, x);
    return term->kind == KIND_INT
               ? rational_of(e->arena, (int32_t)mpz_fdiv_ui(mpq_numref(value), 1UL << 32), 1)
               : value;
}

// A delay that may be 0 can come before its source, so that is evaluated on demand.
static void evaluate(Evaluation *e, TermId id) {
    const Term *term = term_at(e->model.terms, id);
    if (e->model.values[id][e->tick]) {
        return;
    }
    if (term->form == TERM_DELAY && mpq_sgn(e->model.values[term->operands[1]][e->tick]) <= 0) {
        evaluate(e, term->operands[0]);
    }
    e->model.values[id][e->tick] = value_of(e, id);
}

static bool runs_now(const Evaluation *e, const Term *term) {
    const TermId *clock = term->op == OP_LITERAL ? NULL : term->timing.clock;
    return (e->tick + 1) % (term->timing.domain + 3) != 0 &&
           (!clock || mpq_sgn(e->model.values[*clock][e->tick]) != 0);
}

TermValues evaluate_terms(Arena *arena, const Terms *terms, const bool *is_live, const Graph *graph,
                          GRand *random) {
    TermId count = terms_count(terms);
    Evaluation e = {arena,
                    {terms, is_live, arena_alloc(arena, count * sizeof *e.model.values),
                     ARENA_NEW(arena, unsigned, count), MODEL_TICKS},
                    graph,
                    g_rand_int(random),
                    0};
    for (; e.tick < e.model.horizon; e.tick++) {
        for (TermId id = 0; id < count; id++) {
            if (is_live[id]) {
                evaluate(&e, id);
            }
        }
        for (TermId id = 0; id < count; id++) {
            const Term *term = term_at(terms, id);
            e.model.ticks[id] |= (unsigned)(is_live[id] && runs_now(&e, term)) << e.tick;
            if (is_live[id] && term->is_nonzero && mpq_sgn(e.model.values[id][e.tick]) == 0) {
                e.model.horizon = e.tick;
            }
        }
    }
    return e.model;
}

bool claim_is_true(const TermValues *model, TermId id, Multiple claim) {
    if (claim.base >= terms_count(model->terms) || !model->is_live[claim.base]) {
        return false;
    }
    bool is_true = claim.base == TERM_ONE || model->ticks[id] == model->ticks[claim.base];
    mpq_t value;
    mpq_init(value);
    for (int tick = 0; is_true && tick < model->horizon; tick++) {
        mpq_mul(value, claim.scale, model->values[claim.base][tick]);
        is_true = mpq_equal(value, model->values[id][tick]);
    }
    mpq_clear(value);
    return is_true;
}

// Of `id` less `other`, at the ticks of `id`. `other` may be NO_TERM.
static mpq_srcptr energy_of(Arena *arena, const TermValues *model, TermId id, TermId other) {
    mpq_srcptr sum = rational_new(arena);
    for (int tick = 0; tick < model->horizon; tick++) {
        mpq_srcptr x = model->values[id][tick];
        if (other != NO_TERM) {
            x = rational_sum(arena, x, rational_negated(arena, model->values[other][tick]));
        }
        if (model->ticks[id] >> tick & 1) {
            sum = rational_sum(arena, sum, rational_product(arena, x, x));
        }
    }
    return sum;
}

bool bound_is_true(const TermValues *model, const TermId outputs[2], int exponent) {
    g_autoptr(Arena) arena = arena_new();
    mpq_ptr error = rational_copy(arena, energy_of(arena, model, outputs[0], outputs[1]));
    mpq_mul_2exp(error, error, 2 * (mp_bitcnt_t)exponent);
    bool is_true = false;
    for (TermId id = 0; !is_true && id < terms_count(model->terms); id++) {
        is_true = model->is_live[id] && mpq_cmp(error, energy_of(arena, model, id, NO_TERM)) <= 0;
    }
    return is_true;
}
