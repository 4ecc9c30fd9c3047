#include "interp/stream/planning/cone.h"
#include "interp/stream/planning/lower.h"
#include "interp/stream/planning/lower_jitter.h"
#include "interp/stream/running/tables.h"

static const Settings *settings_of(Site site) {
    return &network_context(site.layer->network)->settings;
}

static double rounded(Site site, double value) {
    return site.node->kind == KIND_FLOAT ? round_to(settings_of(site)->precision, value) : value;
}

static Signal *apply(Site site, Meaning meaning) {
    Signal *operands[] = {site_value(site, 0), site_value(site, site.node->arity - 1)};
    return meaning.formula == FORMULA_COPY
               ? operands[0]
               : build_formula(site, meaning, site.node->arity, operands);
}

static Signal *at_precision(Site site, Signal *exact) {
    return site.node->kind == KIND_FLOAT && settings_of(site)->precision == PRECISION_SINGLE
               ? build_formula(site, (Meaning){.formula = FORMULA_SINGLE}, 1, &exact)
               : exact;
}

static Signal *lower_numeric(Site site) {
    Kind first = graph_operand(site.layer->network->shared->graph, site.node, 0)->kind;
    return at_precision(site, apply(site, meaning_of(site.node->op, first)));
}

// Slices end where controls change, so a control is uniform in each. But a signal that waits for
// look-ahead is computed slices later, and must find the values that the control had.
static Signal *lower_control(Site site) {
    const ControlState *control = &site.layer->network->shared->controls[site.node->size];
    if (!control->varies) {
        return build_constant(site, control->value);
    }
    Signal model = {.action = ACTION_CONTROL, .size = site.node->size, .pace = PACE_ON_CHANGE};
    Signal *uniform = build_signal(site, model, NULL);
    return settings_of(site)->vectorize == VECTORIZE_CAUSAL ? uniform : build_stream(site, uniform);
}

static Signal *lower_waveform(Site site) {
    double *data = ARENA_NEW(site.layer->network->arena, double, site.node->size);
    for (int64_t i = 0; i < site.node->size; i++) {
        data[i] = rounded(site, site.node->data[i]);
    }
    return build_signal(
        site, (Signal){.action = ACTION_WAVEFORM, .size = site.node->size, .waveform = data}, NULL);
}

static Signal *lower_table(Site site) {
    return build_table(site, table_of(site.layer->network->shared, site.node)->values,
                       site.node->op == OP_RWTABLE ? site_value(site, 2) : NULL);
}

static Signal *lower_foreign(Site site) {
    Signal *operands[MOST_FOREIGN_ARGUMENTS];
    for (uint32_t i = 0; i < site.node->arity; i++) {
        operands[i] = site_value(site, i);
    }
    Signal model = {.action = ACTION_FOREIGN,
                    .arity = site.node->arity,
                    .foreign = graph_foreign(site.layer->network->shared->graph, site.node)};
    return at_precision(site, build_signal(site, model, operands));
}

static Signal *lower_node(Site site) {
    const Jitter *jitters = site.layer->network->shared->jitters;
    if (jitters && jitters[site.id].epsilon != 0) {
        return at_precision(site, lower_jittered(site));
    }
    switch (site.node->op) {
    case OP_LITERAL: return build_constant(site, rounded(site, site.node->value));
    case OP_SAMPLE_RATE: return build_constant(site, settings_of(site)->sample_rate);
    case OP_BLOCK_SIZE: return build_constant(site, settings_of(site)->block_size);
    case OP_CONTROL: return lower_control(site);
    case OP_INPUT:
        return build_signal(site, (Signal){.action = ACTION_INPUT, .size = site.node->size}, NULL);
    case OP_WAVEFORM: return lower_waveform(site);
    case OP_FOREIGN: return lower_foreign(site);
    case OP_EVERY:
        return build_signal(site, (Signal){.action = ACTION_EVERY, .arity = 1},
                            (Signal *[]){site_value(site, 0)});
    case OP_RDTABLE:
    case OP_RWTABLE: return lower_table(site);
    default: return op_is_numeric(site.node->op) ? lower_numeric(site) : build_move(site);
    }
}

// A clock may come after the nodes that run on it.
static void connect_clocks(Layer *layer) {
    for (guint i = 0; i < layer->network->domains->len; i++) {
        Signal *runs = ((Domain *)layer->network->domains->pdata[i])->runs;
        if (runs && !runs->arity) {
            runs->domain = site_of(layer, runs->node).domain;
            runs->arity = 1;
            runs->operands[0].signal = layer->of_node[runs->node];
        }
    }
}

// A watch has no users, so it is outside every loop and looks at whole blocks.
static void watch(Lowering *lowering, Site site, Hazard hazard, Signal *fault, uint32_t operand) {
    if (fault->pace != PACE_ONCE || any_bit_set(fault->cells, fault->width)) {
        site.width = 1;
        Signal *signal = build_signal(site, (Signal){.action = ACTION_WATCH, .arity = 1}, &fault);
        g_array_append_val(lowering->faults, ((Fault){signal, NULL, hazard, operand}));
    }
}

static void watch_index(Lowering *lowering, Site site, Hazard hazard, uint32_t operand,
                        int64_t length) {
    site.width = site_value(site, operand)->width;
    Signal *operands[] = {site_value(site, operand), build_constant(site, (double)length)};
    watch(lowering, site, hazard,
          build_formula(site, (Meaning){.formula = FORMULA_INDEX_FAULT}, 2, operands), operand);
}

// A division or a shift is undefined by its second operand alone, which is often a constant.
static void watch_numeric(Lowering *lowering, Site site, Hazard hazard) {
    bool by_second = hazard == HAZARD_DIVISION || hazard == HAZARD_SHIFT;
    Signal *operands[] = {site_value(site, by_second), site_value(site, site.node->arity - 1)};
    watch(lowering, site, hazard,
          build_formula(site, fault_of(site.node->op), site.node->arity, operands), 0);
}

static void watch_node(Lowering *lowering, Site site) {
    const Shared *shared = lowering->network->shared;
    const Node *node = site.node;
    if (shared->is_untainted) {
        return;
    }
    Hazard hazard = operator_of(node->op)->hazard;
    bool casts_an_int =
        node->op == OP_INT && graph_operand(shared->graph, node, 0)->kind == KIND_INT;
    if (hazard != HAZARD_NONE && !casts_an_int) {
        watch_numeric(lowering, site, hazard);
    } else if (node->op == OP_DELAY) {
        watch_index(lowering, site, HAZARD_DELAY, 1, FAR);
    } else if (node->op == OP_INDEX) {
        watch_index(lowering, site, HAZARD_INDEX, 1,
                    graph_operand(shared->graph, node, 0)->shape->length);
    } else if (operand_is_generator(node, 0)) {
        for (uint32_t index = 1; index < node->arity; index += 2) {
            watch_index(lowering, site, HAZARD_TABLE_INDEX, index, node->size);
        }
        lowering->reads_tainted_table |= table_of(shared, node)->taints != NULL;
    }
}

static bool is_read(const Graph *graph, NodeId user, size_t operand, const void *shared) {
    const Node *node = graph_node(graph, user);
    size_t choice = fixed_choice(shared, node);
    return choice ? operand == 0 || operand == choice : edge_is_heard(graph, user, operand, shared);
}

Lowering lower_values(Network *network, const NodeId *roots, size_t root_count, size_t tap_count) {
    Shared *shared = network->shared;
    Layer layer = {network, shared->values, NULL, arena_pointers(network->arena)};
    g_autoptr(GArray) cone = cone_of(shared, roots, root_count, edge_is_heard);
    for (guint i = 0; i < cone->len; i++) {
        NodeId id = g_array_index(cone, NodeId, i);
        layer.of_node[id] = lower_node(site_of(&layer, id));
    }
    layer_finish(&layer);
    connect_clocks(&layer);

    Lowering lowering = {.network = network,
                         .taps = ARENA_NEW(network->arena, Tap, tap_count),
                         .tap_count = tap_count,
                         .needed = cone_of(shared, roots, tap_count, is_read),
                         .faults = arena_array(network->arena, sizeof(Fault))};
    arena_own(network->arena, lowering.needed, (GDestroyNotify)g_array_unref);
    for (guint i = 0; i < lowering.needed->len; i++) {
        watch_node(&lowering, site_of(&layer, g_array_index(lowering.needed, NodeId, i)));
    }
    for (size_t i = 0; i < tap_count; i++) {
        lowering.taps[i] = (Tap){build_tap(site_of(&layer, roots[i])), NULL, NULL};
    }
    return lowering;
}
