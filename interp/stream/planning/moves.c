#include "interp/stream/planning/moves.h"

#include "interp/stream/running/window.h"

static const Meaning COPY = {.formula = FORMULA_COPY};

Site site_of(Layer *layer, NodeId id) {
    const Node *node = graph_node(layer->network->shared->graph, id);
    return (Site){layer, id, node, network_domain(layer->network, node->rate, node->clock),
                  shape_width(node->shape)};
}

Signal *build_signal(Site site, Signal model, Signal *const *operands) {
    model.node = site.id;
    model.domain = site.domain;
    model.width = site.width;
    return network_add(site.layer->network, model, operands);
}

Signal *build_constant(Site site, double value) {
    site.width = 1;
    return build_signal(site, (Signal){.action = ACTION_CONSTANT, .constant = value}, NULL);
}

Signal *build_fit(Site site, Signal *x) {
    return x->width == site.width
               ? x
               : build_signal(site, (Signal){.action = ACTION_REPEAT, .arity = 1}, &x);
}

Signal *build_stream(Site site, Signal *x) {
    Action action = x->width == 1 ? ACTION_FORMULA : ACTION_REPEAT;
    Signal model = {.action = action, .meaning = COPY, .arity = 1, .pace = PACE_STREAM};
    site.width = x->width;
    return x->pace == PACE_STREAM ? x : build_signal(site, model, &x);
}

static bool is_uniform_scalar(const Signal *signal) {
    return signal->pace != PACE_STREAM && signal->width == 1;
}

Signal *build_formula(Site site, Meaning meaning, uint32_t arity, Signal *const *operands) {
    Signal *fitted[MAX_FORMULA_ARITY] = {NULL};
    for (uint32_t i = 0; i < arity; i++) {
        fitted[i] = is_uniform_scalar(operands[i]) ? operands[i] : build_fit(site, operands[i]);
    }
    Signal *result = build_signal(
        site, (Signal){.action = ACTION_FORMULA, .meaning = meaning, .arity = arity}, fitted);
    for (uint32_t i = 0; i < arity; i++) {
        if (result->pace == PACE_STREAM && !is_uniform_scalar(fitted[i])) {
            result->operands[i].signal = build_stream(site, fitted[i]);
        }
    }
    return result;
}

// The layer's signal for a node that is built. `untainted` has no width of its own.
static Signal *built(Site site) {
    return build_fit(site, site.layer->of_node[site.id]);
}

static Site operand_site(Site site, size_t index) {
    return site_of(site.layer, site.node->operands[index]);
}

static Signal *operand(Site site, size_t index) {
    return built(operand_site(site, index));
}

static Signal *operand_stream(Site site, size_t index) {
    return build_stream(operand_site(site, index), operand(site, index));
}

Signal *build_tap(Site site) {
    Signal *tap = build_formula(site, COPY, 1, (Signal *[]){build_stream(site, built(site))});
    tap->is_tap = true;
    return tap;
}

static bool is_ahead(Site site, size_t index) {
    return site.node->operands[index] >= site.id;
}

// A delayed operand on a loop may be still to come.
static Signal *delayed_operand(Site site, size_t index) {
    if (!is_ahead(site, index)) {
        return operand_stream(site, index);
    }
    Signal model = {.action = ACTION_FORMULA,
                    .meaning = COPY,
                    .pace = PACE_STREAM,
                    .carries_taint = site.layer->untainted != NULL};
    Signal *stand_in = build_signal(operand_site(site, index), model, NULL);
    g_ptr_array_add(site.layer->ahead, stand_in);
    return stand_in;
}

void layer_finish(Layer *layer) {
    for (guint i = 0; i < layer->ahead->len; i++) {
        Signal *stand_in = layer->ahead->pdata[i];
        Site site = site_of(layer, stand_in->node);
        stand_in->arity = 1;
        stand_in->operands[0].signal = build_stream(site, built(site));
    }
}

static Signal *build_lag(Site site, Signal *stream, int64_t lag) {
    site.width = stream->width;
    Signal *copy = build_formula(site, COPY, 1, &stream);
    copy->operands[0].lag = lag;
    return copy;
}

static Signal *build_delay(Site site) {
    Signal *amount = site_value(site, 1);
    Signal *operands[] = {build_fit(site, delayed_operand(site, 0)),
                          amount->width == 1 ? amount
                                             : build_stream(site, build_fit(site, amount))};
    bool is_fixed = operands[1]->pace == PACE_ONCE;
    int64_t longest = is_fixed ? count_at((Operand){operands[1], 0}, 0) : INT32_MAX;
    if (longest <= MAX_LAG && (longest > 0 || !is_ahead(site, 0))) {
        return build_lag(site, operands[0], longest);
    }
    Signal model = {
        .action = ACTION_DELAY, .arity = 2, .size = longest, .closes_loop = is_ahead(site, 0)};
    return build_signal(site, model, operands);
}

static Signal *build_prefix(Site site) {
    Site scalar = site;
    scalar.width = 1;
    Signal *operands[] = {build_signal(scalar, (Signal){.action = ACTION_BEGUN}, NULL),
                          operand(site, 0), build_lag(site, delayed_operand(site, 1), 1)};
    return build_formula(site, (Meaning){.formula = FORMULA_SELECT2}, 3, operands);
}

size_t fixed_choice(const Shared *shared, const Node *node) {
    bool selects = node->op == OP_SELECT2 || node->op == OP_SELECT3;
    const Signal *selector = selects ? shared->values[node->operands[0]] : NULL;
    if (!selector || !signal_is_fixed_scalar(selector)) {
        return 0;
    }
    return *selector->cells == 0 ? 1 : *selector->cells == 1 ? 2 : node->arity - 1;
}

static Signal *build_selection(Site site) {
    size_t choice = fixed_choice(site.layer->network->shared, site.node);
    if (choice) {
        return build_fit(site, operand(site, choice));
    }
    Signal *operands[MAX_FORMULA_ARITY] = {site_value(site, 0)};
    for (size_t i = 1; i < site.node->arity; i++) {
        operands[i] = operand(site, i);
    }
    Formula formula = site.node->op == OP_SELECT2 ? FORMULA_SELECT2 : FORMULA_SELECT3;
    return build_formula(site, (Meaning){.formula = formula}, site.node->arity, operands);
}

static Signal *build_join(Site site) {
    g_autofree Signal **parts = g_new(Signal *, site.node->arity);
    for (size_t i = 0; i < site.node->arity; i++) {
        parts[i] = operand(site, i);
    }
    return build_signal(site, (Signal){.action = ACTION_JOIN, .arity = site.node->arity}, parts);
}

static Signal *build_rate_change(Site site, Action action, int64_t factor) {
    Signal *x = operand(site, 0);
    if (factor == 1 || (x->pace == PACE_ONCE && (action == ACTION_UP || action == ACTION_DOWN))) {
        return x;
    }
    x = operand_stream(site, 0);
    site.layer->network->looks_ahead |= action == ACTION_LOOK_AHEAD;
    return build_signal(site, (Signal){.action = action, .arity = 1, .size = factor}, &x);
}

static Signal *build_vectorize(Site site) {
    bool causal = network_context(site.layer->network)->settings.vectorize == VECTORIZE_CAUSAL;
    return build_rate_change(site, causal ? ACTION_VECTORIZE : ACTION_LOOK_AHEAD, site.node->size);
}

static Signal *build_serialize(Site site) {
    const Graph *graph = site.layer->network->shared->graph;
    return build_rate_change(site, ACTION_SERIALIZE,
                             graph_operand(graph, site.node, 0)->shape->length);
}

Signal *build_clocked(Site site, Action action, Signal *x) {
    Domain *inner = action == ACTION_HOLD ? operand_site(site, 0).domain : site.domain;
    site.width = x->width;
    return build_signal(site, (Signal){.action = action, .arity = 2}, (Signal *[]){x, inner->runs});
}

static Signal *build_sample(Site site) {
    Signal *x = operand(site, 0);
    return x->pace == PACE_ONCE ? x : build_clocked(site, ACTION_SAMPLE, operand_stream(site, 0));
}

Signal *build_table(Site site, double *contents, Signal *written) {
    Network *network = site.layer->network;
    Signal model = {.action = ACTION_READ_TABLE,
                    .arity = 1,
                    .size = site.node->size,
                    .table = contents,
                    .carries_taint = site.layer->untainted != NULL,
                    .is_tripped = contents != NULL};
    if (!written) {
        return build_signal(site, model, (Signal *[]){site_value(site, 1)});
    }
    model.action = ACTION_WRITE_TABLE;
    model.arity = 3;
    model.table = network->halt == HALT_ERROR
                      ? NULL
                      : cells_allocate(network->shared, model.size, site.node->origin);
    if (!model.table) {
        network_halt(network, HALT_ERROR);
    } else if (contents) {
        memcpy(model.table, contents, model.size * sizeof(double));
    }
    return build_signal(site, model,
                        (Signal *[]){site_value(site, 1), written, site_value(site, 3)});
}

Signal *build_move(Site site) {
    switch (site.node->op) {
    case OP_SELECT2:
    case OP_SELECT3: return build_selection(site);
    case OP_VECTOR:
    case OP_CONCAT: return build_join(site);
    case OP_INDEX:
        return build_signal(site, (Signal){.action = ACTION_INDEX, .arity = 2},
                            (Signal *[]){operand(site, 0), site_value(site, 1)});
    case OP_MEM: return build_lag(site, delayed_operand(site, 0), 1);
    case OP_DELAY: return build_delay(site);
    case OP_PREFIX: return build_prefix(site);
    case OP_UP: return build_rate_change(site, ACTION_UP, site.node->size);
    case OP_DOWN: return build_rate_change(site, ACTION_DOWN, site.node->size);
    case OP_VECTORIZE: return build_vectorize(site);
    case OP_SERIALIZE: return build_serialize(site);
    case OP_SAMPLE: return build_sample(site);
    case OP_STUFF: return build_clocked(site, ACTION_STUFF, operand_stream(site, 0));
    case OP_HOLD: return build_clocked(site, ACTION_HOLD, operand_stream(site, 0));
    default: return operand(site, 0); // attach and pin
    }
}
