#include "interp/explain/sampler.h"

#include "interp/work.h"

enum { MOST_ELEMENTS = 16, NUMBERS_AT_ONCE = 4000000, LOOK_AHEAD = 4096 };

struct Sampler {
    Arena *arena;
    const Program *program;
    EngineChoice engine;
    const StimulusSpec *spec;
    int64_t ticks;
    Block *blocks; // by node
    bool *is_known;
};

Sampler *sampler_new(Arena *arena, const Program *program, EngineChoice engine,
                     const StimulusSpec *spec, int64_t ticks) {
    const Graph *graph = program->graph;
    Sampler sampler = {
        arena,
        program,
        engine,
        spec,
        ticks + (graph->context->settings.vectorize == VECTORIZE_LOOKAHEAD ? LOOK_AHEAD : 0),
        ARENA_NEW(arena, Block, graph->count),
        ARENA_NEW(arena, bool, graph->count)};
    return arena_copy(arena, &sampler, sizeof sampler);
}

// The node, and as many of those behind it as are cheap to keep.
static GArray *taps_from(Arena *arena, const Sampler *sampler, NodeId root) {
    const Graph *graph = sampler->program->graph;
    GArray *taps = g_array_append_vals(arena_array(arena, sizeof(NodeId)), &root, 1);
    sampler->is_known[root] = true;
    for (guint next = 0; next < taps->len && (int64_t)taps->len * sampler->ticks < NUMBERS_AT_ONCE;
         next++) {
        const Node *node = graph_node(graph, g_array_index(taps, NodeId, next));
        for (size_t i = operand_is_generator(node, 0); i < node->arity; i++) {
            if (!sampler->is_known[node->operands[i]]) {
                g_array_append_val(taps, node->operands[i]);
            }
            sampler->is_known[node->operands[i]] = true;
        }
    }
    return taps;
}

// All of a node's samples; none after an error.
static Block sampler_block(Sampler *sampler, NodeId id) {
    const Graph *graph = sampler->program->graph;
    Context *context = graph->context;
    if (sampler->is_known[id] || context_failed(context)) {
        return sampler->blocks[id];
    }
    g_autoptr(Arena) scratch = arena_new();
    const GArray *taps = taps_from(scratch, sampler, id);
    if ((double)arena_size(sampler->arena) + 32.0 * taps->len * (double)sampler->ticks >
        (double)context_limit(context, LIMIT_MEMORY)) {
        report_limit(context, LIMIT_MEMORY, context_span(context), "what this derivation keeps");
        return sampler->blocks[id];
    }
    Run run = run_of_nodes(graph, stimulus_open(scratch, graph, sampler->spec), taps);
    const Block *blocks = run.stimulus ? program_record(sampler->arena, sampler->program,
                                                        sampler->engine, &run, sampler->ticks)
                                       : NULL;
    for (guint i = 0; blocks && i < taps->len; i++) {
        sampler->blocks[run.taps[i]] = blocks[i];
    }
    return sampler->blocks[id];
}

const double *sampler_at(Sampler *sampler, SampleId sample) {
    Block block = sampler_block(sampler, sample.node);
    return sample.tick < 0 || sample.tick >= (int64_t)block.count
               ? NULL
               : block.values +
                     sample.tick *
                         shape_width(graph_node(sampler->program->graph, sample.node)->shape);
}

static double number_at(Sampler *sampler, NodeId id, int64_t tick) {
    const double *value = sampler_at(sampler, (SampleId){id, tick});
    return value ? *value : 0;
}

static void add(GArray *reads, NodeId node, int64_t tick) {
    g_array_append_val(reads, ((SampleId){node, tick}));
}

// h*(k) for a `sample`, and h+(k) - 1 for a `hold`.
static void read_across_clock(Sampler *sampler, const Node *node, int64_t k, GArray *reads) {
    int64_t count = (int64_t)sampler_block(sampler, node->operands[1]).count;
    int64_t runs = 0;
    int64_t tick = -1;
    while (tick + 1 < count && (node->op == OP_HOLD ? tick < k : runs <= k)) {
        runs += (int64_t)fmax(number_at(sampler, node->operands[1], ++tick), 0);
    }
    add(reads, node->operands[0], node->op == OP_HOLD ? runs - 1 : tick);
    add(reads, node->operands[1], tick);
}

static void read_written(Sampler *sampler, const Node *node, int64_t k, GArray *reads) {
    double last = (double)node->size - 1;
    double cell = fmin(fmax(number_at(sampler, node->operands[3], k), 0), last);
    int64_t tick = k;
    while (tick >= 0 && fmin(fmax(number_at(sampler, node->operands[1], tick), 0), last) != cell) {
        tick--;
    }
    if (tick >= 0) {
        add(reads, node->operands[2], tick);
    }
    add(reads, node->operands[3], k);
}

static void read_choice(Sampler *sampler, const Node *node, int64_t k, GArray *reads) {
    double selector = number_at(sampler, node->operands[0], k);
    add(reads, node->operands[0], k);
    add(reads,
        node->operands[selector == 0                             ? 1
                       : selector == 1 || node->op == OP_SELECT2 ? 2
                                                                 : 3],
        k);
}

void sampler_reads(Sampler *sampler, SampleId sample, GArray *reads) {
    const Graph *graph = sampler->program->graph;
    const Node *node = graph_node(graph, sample.node);
    const NodeId *x = node->operands;
    int64_t k = sample.tick;
    int64_t n = node->size;
    switch (node->op) {
    case OP_MEM: add(reads, x[0], k - 1); return;
    case OP_DELAY:
        add(reads, x[0], k - (int64_t)fmax(number_at(sampler, x[1], k), 0));
        add(reads, x[1], k);
        return;
    case OP_PREFIX: add(reads, x[k > 0], k - (k > 0)); return;
    case OP_UP: add(reads, x[0], k / n); return;
    case OP_DOWN: add(reads, x[0], k * n); return;
    case OP_SERIALIZE: add(reads, x[0], k / graph_operand(graph, node, 0)->shape->length); return;
    case OP_VECTORIZE:
        for (int64_t i = 0; i < MIN(n, MOST_ELEMENTS); i++) {
            add(reads, x[0],
                k * n + i - (graph->context->settings.vectorize == VECTORIZE_CAUSAL ? n - 1 : 0));
        }
        return;
    case OP_SAMPLE:
    case OP_STUFF:
    case OP_HOLD: read_across_clock(sampler, node, k, reads); return;
    case OP_RWTABLE: read_written(sampler, node, k, reads); return;
    default: break;
    }
    if ((node->op == OP_SELECT2 || node->op == OP_SELECT3) &&
        !graph_operand(graph, node, 0)->shape) {
        read_choice(sampler, node, k, reads);
        return;
    }
    for (size_t i = operand_is_generator(node, 0); i < (node->op == OP_ATTACH ? 1 : node->arity);
         i++) {
        add(reads, x[i], k);
    }
}
