// A fused formula does the same operations on the same numbers, with the same roundings. The only
// law used is that + and * commute, which holds bit for bit.
#include "interp/stream/planning/partition.h"
#include "interp/stream/planning/simplify.h"

// Operand `place` of `outer` is an `inner`. The result has the operands of `inner`, then the other
// operands of `outer`.
typedef struct {
    Formula outer;
    uint32_t place;
    Formula inner, fused;
} Rule;

static const Rule RULES[] = {
    {FORMULA_FRACTION, 0, FORMULA_ADD, FORMULA_SUM_FRACTION},
    {FORMULA_INT_ADD, 0, FORMULA_INT_MUL, FORMULA_INT_AFFINE},
    {FORMULA_INT_ADD, 1, FORMULA_INT_MUL, FORMULA_INT_AFFINE},
    {FORMULA_ADD, 0, FORMULA_DOT, FORMULA_DOT_PLUS},
    {FORMULA_ADD, 1, FORMULA_DOT, FORMULA_DOT_PLUS},
    {FORMULA_SUB, 1, FORMULA_DOT, FORMULA_MINUS_DOT},
    {FORMULA_ADD, 0, FORMULA_MUL, FORMULA_PRODUCT_PLUS},
    {FORMULA_ADD, 1, FORMULA_MUL, FORMULA_PRODUCT_PLUS},
    {FORMULA_PRODUCT_PLUS, 2, FORMULA_MUL, FORMULA_DOT},
    {FORMULA_SUB, 1, FORMULA_MUL, FORMULA_MINUS_PRODUCT},
    {FORMULA_MINUS_PRODUCT, 2, FORMULA_MUL, FORMULA_CROSS},
    {FORMULA_SUB, 0, FORMULA_MUL, FORMULA_PRODUCT_MINUS},
    {FORMULA_ADD, 0, FORMULA_ADD, FORMULA_SUM_PLUS},
    {FORMULA_ADD, 1, FORMULA_ADD, FORMULA_SUM_PLUS},
    {FORMULA_MUL, 0, FORMULA_ADD, FORMULA_SUM_TIMES},
    {FORMULA_MUL, 1, FORMULA_ADD, FORMULA_SUM_TIMES},
    {FORMULA_MUL, 0, FORMULA_SUB, FORMULA_GAP_TIMES},
    {FORMULA_MUL, 1, FORMULA_SUB, FORMULA_GAP_TIMES},
    {FORMULA_MUL, 0, FORMULA_MUL, FORMULA_PRODUCT_TIMES},
    {FORMULA_MUL, 1, FORMULA_MUL, FORMULA_PRODUCT_TIMES},
};

typedef struct {
    Arena *arena; // of the network
    Components loops;
    uint32_t *reads; // by mark
} Fusion;

// What can be computed in blocks stays out of the tight loop that reads it.
static bool may_absorb(const Fusion *fusion, const Signal *outer, Operand inner) {
    if (!signal_flows(inner.signal) || inner.lag || fusion->reads[inner.signal->mark] > 1) {
        return false;
    }
    uint32_t loop = fusion->loops.of_node[outer->mark];
    return !fusion->loops.is_loop[loop] || loop == fusion->loops.of_node[inner.signal->mark];
}

static void absorb(const Fusion *fusion, Signal *outer, Rule rule) {
    const Signal *inner = outer->operands[rule.place].signal;
    Operand *operands = ARENA_NEW(fusion->arena, Operand, inner->arity + outer->arity - 1);
    Operand *next = mempcpy(operands, inner->operands, inner->arity * sizeof(Operand));
    for (uint32_t i = 0; i < outer->arity; i++) {
        if (i != rule.place) {
            *next++ = outer->operands[i];
        }
    }
    outer->operands = operands;
    outer->arity = (uint32_t)(next - operands);
    outer->meaning.formula = rule.fused;
}

// x - floor(x), the heart of every oscillator, reads x twice, so no rule can say it.
static void find_fraction(const Fusion *fusion, Signal *outer) {
    if (!signal_is_formula(outer, FORMULA_SUB) || !may_absorb(fusion, outer, outer->operands[1])) {
        return;
    }
    Operand x = outer->operands[0];
    const Signal *whole = outer->operands[1].signal;
    if (signal_is_formula(whole, FORMULA_FLOOR) && whole->operands[0].signal == x.signal &&
        whole->operands[0].lag == x.lag) {
        outer->meaning.formula = FORMULA_FRACTION;
        outer->arity = 1;
        fusion->reads[x.signal->mark]--;
    }
}

static void fuse(const Fusion *fusion, Signal *outer) {
    find_fraction(fusion, outer);
    for (const Rule *rule = RULES; rule < RULES + G_N_ELEMENTS(RULES); rule++) {
        if (signal_is_formula(outer, rule->outer) &&
            signal_is_formula(outer->operands[rule->place].signal, rule->inner) &&
            may_absorb(fusion, outer, outer->operands[rule->place])) {
            absorb(fusion, outer, *rule);
        }
    }
}

void fuse_formulas(Network *network, const GPtrArray *live) {
    g_autoptr(Arena) scratch = arena_new();
    Group all = {.signals = (Signal **)live->pdata, .count = live->len};
    Graph edges = edges_between(scratch, all, CUT_VARYING_DELAYS);
    Fusion fusion = {network->arena, graph_components(scratch, &edges, NULL, NULL),
                     ARENA_NEW(scratch, uint32_t, all.count)};
    for (uint32_t i = 0; i < all.count; i++) {
        for (uint32_t j = 0; j < all.signals[i]->arity; j++) {
            const Signal *read = all.signals[i]->operands[j].signal;
            fusion.reads[signal_flows(read) ? read->mark : i] += signal_flows(read);
        }
    }
    for (uint32_t i = 0; i < all.count; i++) {
        fuse(&fusion, all.signals[i]);
    }
}
