// Shrinks the signal graph of a failing program, and tests each cut as an export.
#include "interp/pipeline.h"
#include "tools/diff/reducing/faust_tokens.h"
#include "tools/diff/reducing/shrinker.h"
#include "tools/export/faust_export.h"

// Inner signals made outputs at once, in search of the first that is wrong.
enum { PROBES = 48, PROBE_ROUNDS = 3 };

// What stands for a node in the smaller graph.
typedef enum { STAND_ITSELF, STAND_OTHER_NODE, STAND_CONSTANT, STAND_NOISE } StandKind;

typedef struct {
    StandKind kind;
    NodeId node;
    double value;
} StandIn;

typedef struct {
    Shrinker *shrinker;
    Arena *arena;
    const Program *program;
    const Graph *graph;
    Scenario script;       // for `graph`
    StimulusSpec stimulus; // the same
    StandIn *stand_ins;
    GArray *roots; // of NodeId
    bool *is_live; // as of the last cut that failed
} Pruner;

// A smaller graph under construction.
typedef struct {
    const Pruner *pruner;
    Graph *graph;
    NodeId *copies;
    GArray *pending;   // of NodeId: nodes whose copies lack their operands
    GPtrArray *inputs; // the SPEC of each input
    NodeId noise;
} Copy;

// Elaboration puts the implicit casts back.
static NodeId resolve(const Pruner *pruner, NodeId id) {
    for (;;) {
        const Node *node = graph_node(pruner->graph, id);
        StandIn stand_in = pruner->stand_ins[id];
        if (stand_in.kind != STAND_OTHER_NODE && (stand_in.kind || !node->implicit)) {
            return id;
        }
        id = stand_in.kind ? stand_in.node : node->operands[0];
    }
}

static NodeId add_input(Copy *copy, const char *spec, const Origin *origin) {
    Input input = {.name = arena_printf(copy->graph->context->arena, "x%u", copy->inputs->len),
                   .kind = KIND_FLOAT};
    g_ptr_array_add(copy->inputs, (char *)spec);
    return graph_add_input(copy->graph, input, origin);
}

static NodeId copy_of(Copy *copy, NodeId wanted) {
    const Pruner *pruner = copy->pruner;
    NodeId id = resolve(pruner, wanted);
    const Node *node = graph_node(pruner->graph, id);
    StandIn stand_in = pruner->stand_ins[id];
    if (copy->copies[id] != NO_NODE) {
        return copy->copies[id];
    }
    if (stand_in.kind == STAND_CONSTANT) {
        copy->copies[id] =
            graph_literal(copy->graph, (Number){node->kind, stand_in.value}, node->origin);
    } else if (stand_in.kind == STAND_NOISE) {
        copy->noise =
            copy->noise == NO_NODE ? add_input(copy, "noise:1", node->origin) : copy->noise;
        copy->copies[id] = copy->noise;
    } else if (node->op == OP_INPUT) {
        bool is_given = (size_t)node->size < words_count(pruner->script.inputs);
        copy->copies[id] =
            add_input(copy, is_given ? pruner->script.inputs[node->size] : "impulse", node->origin);
    } else {
        copy->copies[id] = graph_alias(copy->graph, node->origin);
        g_array_append_val(copy->pending, id);
    }
    return copy->copies[id];
}

static void define_copy(Copy *copy, NodeId id) {
    const Node *node = graph_node(copy->pruner->graph, id);
    g_autofree NodeId *operands = g_new(NodeId, node->arity);
    for (size_t i = 0; i < node->arity; i++) {
        operands[i] = copy_of(copy, node->operands[i]);
    }
    NodeId defined = graph_add(copy->graph, (Node){.op = node->op == OP_INT_POW ? OP_POW : node->op,
                                                   .arity = node->arity,
                                                   .operands = operands,
                                                   .size = node->size,
                                                   .value = node->value,
                                                   .data = node->data,
                                                   .origin = node->origin,
                                                   .kind = node->kind});
    graph_node(copy->graph, copy->copies[id])->operands[0] = defined;
}

static Copy copy_graph(Context *context, const Pruner *pruner, const GArray *roots) {
    const Graph *original = pruner->graph;
    Copy copy = {pruner,
                 graph_new(context),
                 graph_node_map(context->arena, original),
                 arena_array(context->arena, sizeof(NodeId)),
                 arena_pointers(pruner->shrinker->arena),
                 NO_NODE};
    copy.graph->foreigns = original->foreigns;
    g_array_append_vals(copy.graph->controls, original->controls->data, original->controls->len);
    for (size_t i = 0; i < roots->len; i++) {
        graph_add_output(copy.graph, copy_of(&copy, g_array_index(roots, NodeId, i)));
    }
    for (size_t i = 0; i < copy.pending->len; i++) {
        define_copy(&copy, g_array_index(copy.pending, NodeId, i));
    }
    g_ptr_array_add(copy.inputs, NULL);
    return copy;
}

// Whether the graph, with its stand-ins and these outputs, still fails. Unless this is only a
// probe, it then becomes the best.
static bool cut_fails(Pruner *pruner, const GArray *roots, bool is_probe) {
    Shrinker *shrinker = pruner->shrinker;
    g_autoptr(Context) context = context_new(&pruner->graph->context->settings);
    context->source = pruner->graph->context->source;
    Copy copy = copy_graph(context, pruner, roots);
    const Graph *graph = elaborate(copy.graph);
    const FaustExport *export = graph ? faust_export(graph, EXPORT_VERBATIM) : NULL;
    if (!export) {
        return false;
    }
    Scenario script = shrinker->script;
    script.inputs = (const char **)copy.inputs->pdata;
    const char *text = without_comments(context->arena, export->text);
    if (is_probe) {
        return shrinker_probe(shrinker, text, &script);
    }
    if (!shrinker_try(shrinker, text, NULL, &script)) {
        return false;
    }
    for (NodeId id = 0; id < pruner->graph->count; id++) {
        pruner->is_live[id] = copy.copies[id] != NO_NODE && !pruner->stand_ins[id].kind;
    }
    return true;
}

static bool try_roots(Pruner *pruner, const NodeId *nodes, size_t count) {
    GArray *roots =
        g_array_append_vals(arena_array(pruner->arena, sizeof(NodeId)), nodes, (guint)count);
    bool fails = count > 0 && cut_fails(pruner, roots, false);
    pruner->roots = fails ? roots : pruner->roots;
    return fails;
}

// Some faults need a second output to share a signal with.
static void drop_roots(Pruner *pruner) {
    for (guint size = pruner->roots->len / 2; size > 0; size /= 2) {
        for (guint at = 0;
             at + size <= pruner->roots->len && shrinker_can_go_on(pruner->shrinker);) {
            g_autoptr(GArray) rest = g_array_remove_range(g_array_copy(pruner->roots), at, size);
            at += try_roots(pruner, (const NodeId *)rest->data, rest->len) ? 0 : size;
        }
    }
}

static bool is_observable(const Node *node) {
    return !node->in_generator && node->clock == BASE_CLOCK && !node->shape;
}

// Operands come first in the graph, so the first signal that is wrong is close to the fault.
static bool hoist_first_wrong_signal(Pruner *pruner) {
    g_autoptr(GArray) inner = g_array_new(false, false, sizeof(NodeId));
    for (NodeId id = 0; id < pruner->graph->count; id++) {
        const Node *node = graph_node(pruner->graph, id);
        if (pruner->is_live[id] && node->arity && is_observable(node)) {
            g_array_append_val(inner, id);
        }
    }
    g_autoptr(GArray) probes = g_array_new(false, false, sizeof(NodeId));
    for (size_t i = 0; i < inner->len; i += inner->len / PROBES + 1) {
        g_array_append_val(probes, g_array_index(inner, NodeId, i));
    }
    if (probes->len < 2 || !cut_fails(pruner, probes, true)) {
        return false;
    }
    size_t first = 0;
    while (!pruner->shrinker->failing[first]) {
        first++;
    }
    return try_roots(pruner, &g_array_index(probes, NodeId, first), 1) && inner->len > PROBES;
}

// The node's value at the tick of the fault, under the first stimulus; failing that, 1.
static double value_at_fault(const Pruner *pruner, NodeId id) {
    const Node *node = graph_node(pruner->graph, id);
    if (node->constancy == CONSTANCY_LITERAL || !is_observable(node)) {
        return node->constancy == CONSTANCY_LITERAL ? node->value : 1;
    }
    g_autoptr(Arena) arena = arena_new();
    Run run = {.graph = pruner->graph,
               .stimulus = stimulus_open(arena, pruner->graph, &pruner->stimulus),
               .taps = &id,
               .tap_count = 1};
    const Block *block = run.stimulus ? program_record(arena, pruner->program, ENGINE_DEFAULT, &run,
                                                       pruner->shrinker->best.tick + 1)
                                      : NULL;
    return block && block->count && isfinite(block->values[block->count - 1])
               ? block->values[block->count - 1]
               : 1;
}

static bool try_stand_in(Pruner *pruner, NodeId id, StandIn stand_in) {
    if (stand_in.kind == STAND_OTHER_NODE && resolve(pruner, stand_in.node) == id) {
        return false;
    }
    pruner->stand_ins[id] = stand_in;
    bool fails = cut_fails(pruner, pruner->roots, false);
    pruner->stand_ins[id].kind = fails ? stand_in.kind : STAND_ITSELF;
    return fails;
}

static void cut_node(Pruner *pruner, NodeId id) {
    const Node *node = graph_node(pruner->graph, id);
    bool is_leaf = node->arity == 0 && node->op != OP_CONTROL && node->op != OP_WAVEFORM;
    if (is_leaf) {
        return;
    }
    if (try_stand_in(pruner, id, (StandIn){STAND_CONSTANT, 0, value_at_fault(pruner, id)})) {
        return;
    }
    // A compiler takes an input to lie in [-1, 1], as noise does: no new fault comes of this.
    if (!node_is_constant(node) && node->kind == KIND_FLOAT && is_observable(node) &&
        try_stand_in(pruner, id, (StandIn){.kind = STAND_NOISE})) {
        return;
    }
    for (size_t i = 0; i < node->arity; i++) {
        bool is_literal = graph_operand(pruner->graph, node, i)->op == OP_LITERAL;
        if (!is_literal &&
            try_stand_in(pruner, id, (StandIn){STAND_OTHER_NODE, node->operands[i], 0})) {
            return;
        }
    }
}

// From the outputs down, so that one cut removes as much as it can.
static void cut_nodes(Pruner *pruner) {
    for (NodeId id = pruner->graph->count; id-- > 0 && shrinker_can_go_on(pruner->shrinker);) {
        if (pruner->is_live[id]) {
            cut_node(pruner, id);
        }
    }
}

void shrink_graph(Shrinker *shrinker, size_t output) {
    g_autoptr(Arena) arena = arena_new();
    const Program *program = shrinker_read_best(arena, shrinker);
    if (!program) {
        return;
    }
    const Graph *graph = program->graph;
    Pruner pruner = {.shrinker = shrinker,
                     .arena = arena,
                     .program = program,
                     .graph = graph,
                     .script = shrinker->script,
                     .stimulus = shrinker->best.stimulus,
                     .stand_ins = ARENA_NEW(arena, StandIn, graph->count),
                     .is_live = ARENA_NEW(arena, bool, graph->count)};
    const NodeId *outputs = output_nodes(arena, graph);
    size_t count = graph->outputs->len;
    if (!(output < count && try_roots(&pruner, &outputs[output], 1)) &&
        !try_roots(&pruner, outputs, count)) {
        return;
    }
    drop_roots(&pruner);
    bool has_samples = shrinker->best.verdict == VERDICT_MISMATCH && !shrinker->best.message;
    for (int round = 0; has_samples && round < PROBE_ROUNDS && hoist_first_wrong_signal(&pruner);
         round++) {
    }
    cut_nodes(&pruner);
}
