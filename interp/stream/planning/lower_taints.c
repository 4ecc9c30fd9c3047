// Taints are signals like any others, dormant until a fault that they depend on has happened.
#include "interp/stream/planning/lower.h"
#include "interp/stream/planning/moves.h"
#include "interp/stream/running/tables.h"

static Signal *merge(Site site, Signal *a, Signal *b) {
    if (a == site.layer->untainted || a == b) {
        return b;
    }
    if (b == site.layer->untainted) {
        return a;
    }
    site.width = MAX(a->width, b->width);
    return build_formula(site, (Meaning){.formula = FORMULA_MERGE}, 2, (Signal *[]){a, b});
}

static Signal *taint_of(Site site, size_t operand) {
    return site.layer->of_node[site.node->operands[operand]];
}

// The faults that have no stamp yet, in the order of their nodes and operands.
typedef struct {
    GArray *all;
    guint next;
} Faults;

static Signal *stamp(Site site, Faults *faults, uint32_t operand) {
    Fault *fault =
        faults->next < faults->all->len ? &g_array_index(faults->all, Fault, faults->next) : NULL;
    if (!fault || fault->watch->node != site.id || fault->operand != operand) {
        return site.layer->untainted;
    }
    faults->next++;
    Signal *condition = fault->watch->operands[0].signal;
    Signal model = {
        .action = ACTION_STAMP, .arity = 1, .size = fault->hazard, .carries_taint = true};
    site.width = condition->width;
    return fault->stamp = build_signal(site, model, &condition);
}

// The taint of an operand that is always read, with the fault that it may cause.
static Signal *taint_through(Site site, Faults *faults, uint32_t operand) {
    return merge(site, taint_of(site, operand), stamp(site, faults, operand));
}

static Signal *taint_of_table(Site site, Faults *faults) {
    double *contents = table_of(site.layer->network->shared, site.node)->taints;
    Signal *written = site.node->op == OP_RWTABLE
                          ? merge(site, taint_of(site, 2), taint_through(site, faults, 1))
                          : NULL;
    bool is_clean = !contents && (!written || written == site.layer->untainted);
    Signal *cell = is_clean ? site.layer->untainted : build_table(site, contents, written);
    return merge(site, cell, taint_through(site, faults, site.node->arity - 1));
}

// An operand of the letter n is moved; the others steer.
static bool is_moved(const Node *node, size_t operand) {
    return !op_is_numeric(node->op) && operand_letter(node->op, operand) == 'n';
}

static bool may_move_taints(Site site) {
    const Node *node = site.node;
    size_t choice = fixed_choice(site.layer->network->shared, node);
    for (size_t i = 0; i < node->arity; i++) {
        if (is_moved(node, i) && (!choice || i == choice) &&
            (node->operands[i] >= site.id || taint_of(site, i) != site.layer->untainted)) {
            return true;
        }
    }
    return false;
}

static Signal *taint_of_node(Site site, Faults *faults) {
    const Node *node = site.node;
    if (operand_is_generator(node, 0)) {
        return taint_of_table(site, faults);
    }
    Signal *taint = may_move_taints(site) ? build_move(site) : site.layer->untainted;
    for (uint32_t i = 0; node->op != OP_ATTACH && i < node->arity; i++) {
        Signal *steering =
            is_moved(node, i) ? site.layer->untainted : taint_through(site, faults, i);
        if (steering != site.layer->untainted && (node->op == OP_SAMPLE || node->op == OP_STUFF)) {
            steering = build_clocked(site, ACTION_SAMPLE, steering);
        }
        taint = merge(site, taint, steering);
    }
    return taint == site.layer->untainted ? taint : build_fit(site, taint);
}

void lower_taints(Lowering *lowering) {
    Network *network = lowering->network;
    Signal zeros = {.action = ACTION_CONSTANT, .width = 1, .carries_taint = true};
    Layer layer = {network, network->shared->taints, network_add(network, zeros, NULL),
                   arena_pointers(network->arena)};
    Faults faults = {lowering->faults, 0};
    for (guint i = 0; i < lowering->needed->len; i++) {
        NodeId id = g_array_index(lowering->needed, NodeId, i);
        layer.of_node[id] = taint_of_node(site_of(&layer, id), &faults);
    }
    layer_finish(&layer);
    for (size_t i = 0; i < lowering->tap_count; i++) {
        Tap *tap = &lowering->taps[i];
        tap->taints = build_tap(site_of(&layer, tap->values->node));
        tap->taints->pin = tap->values->pin;
    }
    lowering->has_taints = true;
}
