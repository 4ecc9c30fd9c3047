#include "interp/compare/judging/node_errors.h"

#include "interp/compare/judging/audibility.h"
#include "semantics/signal/traversal.h"

#include <string.h>

enum { TICKS_AT_ONCE = 256, COPIES = 2 };
// A run stops once it has strayed by this share, since later errors are only consequences.
static const double GROSS_SHARE = 0.01;
// An earlier error that was this much greater may still be in a delay line or a loop.
static const double LINGERING = 4;

typedef struct {
    const Graph *graph;
    GArray *nodes;        // of NodeId: those that the output reads, in order
    size_t *places;       // by node: its place in `nodes`
    Block *blocks;        // the plain and the moved copy of each of those
    bool *is_always_used; // by node
    bool counts_infinities;
} Probe;

static const Block *copies_of(const Probe *probe, NodeId id) {
    return &probe->blocks[COPIES * probe->places[id]];
}

static size_t numbers_of(const Probe *probe, NodeId id) {
    const Block *copies = copies_of(probe, id);
    return MIN(copies[0].count, copies[1].count) *
           (size_t)shape_width(graph_node(probe->graph, id)->shape);
}

// ---- Which samples reach the output

// Whether each sample of the node is made from just those of its operands at the same time.
static bool is_pointwise(const Graph *graph, NodeId id) {
    const Node *node = graph_node(graph, id);
    bool is = op_is_numeric(node->op) || node->op == OP_SELECT2 || node->op == OP_SELECT3 ||
              node->op == OP_ATTACH;
    for (size_t i = 0; is && i < node->arity; i++) {
        const Node *operand = graph_operand(graph, node, i);
        is = node->operands[i] < id && !operand->shape && operand->rate == node->rate &&
             operand->clock == node->clock;
    }
    return is;
}

static bool uses_operand(const Probe *probe, NodeId id, size_t operand, size_t copy, size_t i) {
    const Node *node = graph_node(probe->graph, id);
    const Block *other = &copies_of(probe, node->operands[operand == 0 && node->arity > 1])[copy];
    const Block *own = &copies_of(probe, node->operands[operand])[copy];
    if (i >= other->count || i >= own->count) {
        return true;
    }
    double beside = other->values[i];
    switch (node->op) {
    case OP_SELECT2: return operand == 0 || operand == (beside == 0 ? 1 : 2);
    case OP_SELECT3: return operand == 0 || operand == (beside == 0 ? 1 : beside == 1 ? 2 : 3);
    case OP_ATTACH: return operand == 0;
    case OP_MIN:
    case OP_MAX: return distance(own->values[i], copies_of(probe, id)[copy].values[i]) == 0;
    case OP_MUL: return beside != 0 || own->values[i] == 0 || !isfinite(own->values[i]);
    default: return true;
    }
}

static void pass_on_use(const Probe *probe, NodeId id, bool *const *is_used) {
    const Node *node = graph_node(probe->graph, id);
    for (size_t operand = 0; operand < node->arity; operand++) {
        NodeId source = node->operands[operand];
        size_t count = MIN(numbers_of(probe, id), numbers_of(probe, source));
        for (size_t i = 0; !probe->is_always_used[source] && i < count; i++) {
            is_used[source][i] |= is_used[id][i] && (uses_operand(probe, id, operand, 0, i) ||
                                                     uses_operand(probe, id, operand, 1, i));
        }
    }
}

// By node, and by number of the block.
static bool **samples_in_use(Arena *arena, const Probe *probe) {
    bool **is_used = ARENA_NEW(arena, bool *, probe->graph->count);
    for (guint i = 0; i < probe->nodes->len; i++) {
        NodeId id = g_array_index(probe->nodes, NodeId, i);
        is_used[id] = ARENA_NEW(arena, bool, numbers_of(probe, id) + 1);
        memset(is_used[id], probe->is_always_used[id], numbers_of(probe, id));
    }
    for (guint i = probe->nodes->len; i-- > 0;) {
        NodeId id = g_array_index(probe->nodes, NodeId, i);
        if (is_pointwise(probe->graph, id)) {
            pass_on_use(probe, id, is_used);
        }
    }
    return is_used;
}

// ---- Measuring

static NodeError error_in_block(const Probe *probe, NodeId id, const bool *is_used) {
    const Block *copies = copies_of(probe, id);
    size_t count = numbers_of(probe, id);
    double error = 0;
    double level = 0;
    for (size_t i = 0; i < count; i++) {
        double plain = copies[0].values[i];
        double gap = distance(plain, copies[1].values[i]);
        if (is_used[i] && (probe->counts_infinities || isfinite(gap))) {
            error += gap * gap;
            level += isfinite(plain) ? plain * plain : 0;
        }
    }
    return error > 0
               ? (NodeError){sqrt(error / (double)count), error < level ? sqrt(error / level) : 1}
               : (NodeError){0, 0};
}

// An infinite error is the worst, whatever its share.
double error_against_heard(NodeError error, const Finding *finding) {
    const Audible *heard = &finding->audible;
    if (isinf(heard->size) && isinf(error.size)) {
        return INFINITY;
    }
    double least = MIN(AUDIBLE_SIZE, heard->size);
    return audible_margin(error.share, error.size, least) /
           audible_margin(heard->share, heard->size, least);
}

static Probe probe_new(Arena *arena, const Graph *graph, NodeId output, bool counts_infinities) {
    Probe probe = {.graph = graph,
                   .nodes = arena_array(arena, sizeof(NodeId)),
                   .places = ARENA_NEW(arena, size_t, graph->count),
                   .is_always_used = ARENA_NEW(arena, bool, graph->count),
                   .counts_infinities = counts_infinities};
    const bool *is_read = graph_cone(arena, graph, &output, 1, edge_is_sampled, NULL);
    probe.is_always_used[output] = true;
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        probe.places[id] = probe.nodes->len;
        if (is_read[id]) {
            g_array_append_val(probe.nodes, id);
        }
        for (size_t i = 0; is_read[id] && i < node->arity; i++) {
            probe.is_always_used[node->operands[i]] |= !is_pointwise(graph, id);
        }
    }
    probe.blocks = ARENA_NEW(arena, Block, (size_t)COPIES * probe.nodes->len);
    return probe;
}

static Engine *open_probe(Arena *arena, const Probe *probe, const Playback *playback,
                          uint64_t run) {
    const Stimulus *stimulus = playback_stimulus(arena, playback);
    Variant variant =
        variant_new(arena, probe->graph,
                    &(Variation){.is_moved = true, .seed = run / 2, .is_mirrored = run % 2});
    size_t count = probe->nodes->len;
    NodeId *taps = ARENA_NEW(arena, NodeId, COPIES * count);
    for (size_t i = 0; i < count; i++) {
        NodeId id = g_array_index(probe->nodes, NodeId, i);
        taps[COPIES * i] = variant.plain[id];
        taps[COPIES * i + 1] = variant.moved[id];
    }
    return variant_open(arena, &variant, stimulus, taps, COPIES * count);
}

// Both arrays are by node.
static void measure_block(const Probe *probe, NodeError *latest, NodeError *greatest) {
    g_autoptr(Arena) arena = arena_new();
    bool **is_used = samples_in_use(arena, probe);
    for (guint i = 0; i < probe->nodes->len; i++) {
        NodeId id = g_array_index(probe->nodes, NodeId, i);
        latest[id] = error_in_block(probe, id, is_used[id]);
        greatest[id] = latest[id].size > greatest[id].size ? latest[id] : greatest[id];
    }
}

static NodeError error_that_counts(NodeError latest, NodeError greatest) {
    return greatest.size > LINGERING * latest.size && greatest.share > latest.share ? greatest
                                                                                    : latest;
}

NodeError *measure_node_errors(Arena *arena, const Playback *playback, const Finding *finding,
                               uint64_t run) {
    g_autoptr(Arena) scratch = arena_new();
    const Graph *graph = playback->program->graph;
    NodeId output = graph_output(graph, finding->output)->node;
    Probe probe = probe_new(scratch, graph, output, isinf(finding->audible.size));
    Engine *engine = open_probe(scratch, &probe, playback, run);
    NodeError *errors = ARENA_NEW(arena, NodeError, graph->count);
    NodeError *latest = ARENA_NEW(scratch, NodeError, graph->count);
    NodeError *greatest = ARENA_NEW(scratch, NodeError, graph->count);
    double worst = 0;
    for (int64_t ticks = playback_ticks_through(playback, finding->output, finding->audible.at);
         engine && ticks > 0 && !(worst >= 1 && errors[output].share >= GROSS_SHARE) &&
         engine->advance(engine, MIN(ticks, TICKS_AT_ONCE), probe.blocks);
         ticks -= TICKS_AT_ONCE) {
        measure_block(&probe, latest, greatest);
        if (error_against_heard(latest[output], finding) > worst) {
            worst = error_against_heard(latest[output], finding);
            for (NodeId id = 0; id < graph->count; id++) {
                errors[id] = error_that_counts(latest[id], greatest[id]);
            }
        }
    }
    return errors;
}
