#include "interp/stream/planning/lower_jitter.h"

static const Graph *graph_of(Site site) {
    return site.layer->network->shared->graph;
}

static Jitter jitter_of(Site site) {
    return site.layer->network->shared->jitters[site.id];
}

// The formula of `arity` operands, and then of the site's jitter.
static Signal *build_moved(Site site, Formula formula, uint32_t arity, Signal *const *operands) {
    Signal *all[MAX_FORMULA_ARITY];
    for (uint32_t i = 0; i < arity; i++) {
        all[i] = operands[i];
    }
    all[arity] = build_constant(site, jitter_of(site).steady);
    all[arity + 1] = build_constant(site, jitter_of(site).epsilon);
    return build_formula(site, (Meaning){.formula = formula}, arity + 2, all);
}

static Signal *lower_sum(Site site, Signal *a, Signal *b) {
    Signal **chains = site.layer->network->shared->chains;
    Signal *left = chains[site.node->operands[0]];
    Signal *right = chains[site.node->operands[1]];
    Signal *terms[] = {left ? left : a, right ? right : b, build_constant(site, left != NULL),
                       build_constant(site, right != NULL)};
    chains[site.id] = build_formula(site, (Meaning){.formula = FORMULA_CHAIN}, 4, terms);
    return build_moved(site, site.node->op == OP_ADD ? FORMULA_MOVED_SUM : FORMULA_MOVED_GAP, 3,
                       (Signal *[]){a, b, chains[site.id]});
}

static Signal *lower_exactly(Site site, Signal *a, Signal *b) {
    Meaning meaning = meaning_of(site.node->op, graph_operand(graph_of(site), site.node, 0)->kind);
    return build_formula(site, meaning, site.node->arity, (Signal *[]){a, b});
}

// A compiler may fold the sine of a constant after reducing it by a rounded pi / 2, in double. So
// sin(ma.PI) may be exactly 0.
static Signal *lower_call(Site site, Signal *a, Signal *b) {
    Op op = site.node->op;
    Signal *exact = lower_exactly(site, a, b);
    if ((op != OP_SIN && op != OP_COS && op != OP_TAN) ||
        site.node->constancy != CONSTANCY_LITERAL || !signal_is_fixed_scalar(a) ||
        !(fabs(*a->cells) > G_PI_4)) {
        return build_moved(site, FORMULA_MOVED_CALL, 3, (Signal *[]){exact, a, b});
    }
    Jitter jitter = jitter_of(site);
    double result = *exact->cells;
    double slope = op == OP_TAN ? 1 + result * result : 1;
    double unit = last_place(result, jitter.epsilon) + slope * fabs(*a->cells) * DBL_EPSILON;
    return build_constant(site, moved(result, unit, jitter.steady, jitter.epsilon));
}

static Signal *lower_operator(Site site, Signal *a, Signal *b) {
    Signal **chains = site.layer->network->shared->chains;
    switch (site.node->op) {
    case OP_ADD:
    case OP_SUB: return lower_sum(site, a, b);
    case OP_NEG: chains[site.id] = chains[site.node->operands[0]]; return lower_exactly(site, a, b);
    case OP_MUL: return build_moved(site, FORMULA_MOVED_PRODUCT, 2, (Signal *[]){a, b});
    case OP_FLOAT:
        return build_moved(site, FORMULA_MOVED_PRODUCT, 2,
                           (Signal *[]){a, build_constant(site, 1)});
    case OP_DIV: {
        Signal *is_folded = build_constant(site, site.node->constancy == CONSTANCY_LITERAL);
        return build_moved(site, FORMULA_MOVED_QUOTIENT, 3, (Signal *[]){a, b, is_folded});
    }
    default: return lower_call(site, a, b);
    }
}

static bool is_regrouped(const Node *node) {
    return node->constancy != CONSTANCY_LITERAL &&
           (node->op == OP_ADD || node->op == OP_SUB || node->op == OP_MUL || node->op == OP_DIV ||
            node->op == OP_NEG);
}

Signal *lower_jittered(Site site) {
    if (site.node->op == OP_LITERAL) {
        Signal *factors[] = {build_constant(site, site.node->value), build_constant(site, 1)};
        return build_moved(site, FORMULA_MOVED_PRODUCT, 2, factors);
    }
    Signal *a = site_value(site, 0);
    Signal *b = site_value(site, site.node->arity - 1);
    Signal *result = lower_operator(site, a, b);
    return jitter_of(site).tries_edges && is_regrouped(site.node)
               ? build_moved(site, FORMULA_EDGES, 3, (Signal *[]){result, a, b})
               : result;
}
