#include "interp/compare/judging/sightings.h"

#include "semantics/signal/traversal.h"

enum { TICKS_AT_ONCE = 256, MOST_CONTROL_TIES = 1024 };
enum { TAP_A, TAP_B, TAP_HELD, TAP_UNHELD, TAPS };

Sightings sightings_new(Arena *arena, const Evidence *evidence, size_t first, size_t end) {
    const Graph *graph = evidence->playback->program->graph;
    NodeId *roots = ARENA_NEW(arena, NodeId, end - first);
    for (size_t i = first; i < end; i++) {
        roots[i - first] = graph_output(graph, i)->node;
    }
    const bool *is_read = graph_cone(arena, graph, roots, end - first, NULL, NULL);
    Sightings sightings = {evidence, arena_array(arena, sizeof(NodeId)), NULL};
    for (NodeId id = 0; id < graph->count; id++) {
        if (is_read[id] && !evidence->released[id] && node_may_tie(graph, id)) {
            g_array_append_val(sightings.nodes, id);
        }
    }
    sightings.by_node = ARENA_NEW(arena, GArray *, sightings.nodes->len);
    for (size_t which = 0; which < sightings.nodes->len; which++) {
        sightings.by_node[which] = arena_array(arena, sizeof(Sighting));
    }
    return sightings;
}

static Sighting *find_sighting(const GArray *known, const Tie *tie) {
    for (guint i = known->len; i-- > 0;) {
        Sighting *old = &g_array_index(known, Sighting, i);
        if (ties_are_alternatives(&old->tie, tie) && old->tie.result == tie->result) {
            return old;
        }
    }
    return NULL;
}

// `met` has the node's sightings in this run alone.
static void scan(const Graph *graph, NodeId id, const Block *taps, int64_t tick, GArray *met) {
    guint most = node_is_constant(graph_node(graph, id)) ? MOST_CONTROL_TIES : MOST_SIGNAL_TIES;
    size_t count = MIN(taps[TAP_HELD].count, taps[TAP_UNHELD].count);
    for (size_t i = 0; i < count && met->len <= most; i++) {
        double held = taps[TAP_HELD].values[i];
        if (taps[TAP_UNHELD].values[i] == held) {
            continue;
        }
        Tie tie = {id, taps[TAP_A].values[i], taps[TAP_B].values[i], taps[TAP_UNHELD].values[i]};
        tie.result = tie_jump_from(graph, &tie, held);
        if (tie.result == held || !isfinite(tie.result)) {
            continue;
        }
        Sighting *old = find_sighting(met, &tie);
        if (old) {
            old->recurs = true;
        } else {
            g_array_append_val(met, ((Sighting){tie, tick, false}));
        }
    }
}

static void merge_sightings(GArray *known, const GArray *met) {
    for (guint i = 0; i < met->len; i++) {
        Sighting sighting = g_array_index(met, Sighting, i);
        Sighting *old = find_sighting(known, &sighting.tie);
        if (old) {
            old->tick = MIN(old->tick, sighting.tick);
            old->recurs |= sighting.recurs;
        } else {
            g_array_append_val(known, sighting);
        }
    }
}

static void add_variation(const Sightings *sightings, const Variation *variation, int64_t ticks) {
    size_t count = sightings->nodes->len;
    if (count == 0) {
        return;
    }
    g_autoptr(Arena) arena = arena_new();
    const Playback *playback = sightings->evidence->playback;
    const Graph *graph = playback->program->graph;
    const Stimulus *stimulus = playback_stimulus(arena, playback);
    Variant variant = variant_new(arena, graph, variation);
    NodeId *taps = ARENA_NEW(arena, NodeId, TAPS * count);
    GArray **met = ARENA_NEW(arena, GArray *, count);
    for (size_t i = 0; i < count; i++) {
        NodeId id = g_array_index(sightings->nodes, NodeId, i);
        const Node *node = graph_node(graph, id);
        taps[TAPS * i + TAP_A] = variant.plain[node->operands[0]];
        taps[TAPS * i + TAP_B] = variant.plain[node->operands[node->arity - 1]];
        taps[TAPS * i + TAP_HELD] = variant.plain[id];
        taps[TAPS * i + TAP_UNHELD] = variant.unheld[id];
        met[i] = arena_array(arena, sizeof(Sighting));
    }
    Engine *engine = variant_open(arena, &variant, stimulus, taps, TAPS * count);
    Block *blocks = ARENA_NEW(arena, Block, TAPS * count);
    for (int64_t tick = 0; engine && tick < ticks &&
                           engine->advance(engine, MIN(TICKS_AT_ONCE, ticks - tick), blocks);
         tick += TICKS_AT_ONCE) {
        for (size_t i = 0; i < count; i++) {
            scan(graph, g_array_index(sightings->nodes, NodeId, i), blocks + TAPS * i, tick,
                 met[i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        merge_sightings(sightings->by_node[i], met[i]);
    }
}

void sightings_add_run(const Sightings *sightings, const GArray *ties, uint64_t run,
                       int64_t ticks) {
    Variation variation = moved_variation(sightings->evidence, run, true);
    variation.ties = ties;
    variation.tries_edges = false;
    add_variation(sightings, &variation, ticks);
}

void sightings_add_regrouped(const Sightings *sightings, const GArray *ties, int64_t ticks) {
    add_variation(sightings,
                  &(Variation){.ties = ties,
                               .released = sightings->evidence->released,
                               .is_moved = true,
                               .is_regrouped = true},
                  ticks);
}
