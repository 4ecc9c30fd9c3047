#include "interp/compare/judging/excuses.h"

// A difference may be this many times the most that another result has made.
static const double LEEWAY = 4;

// It may be the place of a write, or the number of runs of a clock.
bool undefined_values_spread(const Graph *graph) {
    for (NodeId id = 0; id < graph->count; id++) {
        if (graph_node(graph, id)->op == OP_RWTABLE || node_crosses_clock(graph_node(graph, id))) {
            return true;
        }
    }
    return false;
}

// Two programs that do the same undefined thing at the same time get the same result from us.
static bool is_on_both_sides(Taint ours, Taint theirs) {
    return ours && theirs && taint_hazard(ours) == taint_hazard(theirs) &&
           taint_tick(ours) == taint_tick(theirs);
}

bool is_reached_on_one_side(const Residual *residual, size_t i) {
    Taint ours = residual_taint(residual, OURS, i);
    Taint theirs = residual_taint(residual, THEIRS, i);
    return (ours || theirs) && !is_on_both_sides(ours, theirs);
}

// Tells the two sides' nodes apart.
static NodeId key_of(size_t side, Taint taint) {
    return SIDES * taint_node(taint) + (NodeId)side;
}

static bool has_key(const GArray *keys, NodeId key) {
    for (guint i = 0; i < keys->len; i++) {
        if (g_array_index(keys, NodeId, i) == key) {
            return true;
        }
    }
    return false;
}

bool is_excused(const Residual *residual, size_t i) {
    Taint taints[] = {residual_taint(residual, OURS, i), residual_taint(residual, THEIRS, i)};
    if (!taints[OURS] && !taints[THEIRS]) {
        return false;
    }
    double gap = residual_difference(residual, i);
    bool is_covered = isinf(gap) || (residual->leeway && gap <= residual->leeway[i / STRETCH]);
    for (size_t side = 0; side < SIDES; side++) {
        is_covered |= taints[side] && has_key(residual->blanket_nodes, key_of(side, taints[side]));
    }
    return is_covered;
}

// Whether the other side would have shown this result before number `end`.
static bool is_refuted(const Residual *residual, size_t side, Samples other, size_t end) {
    end = MIN(MIN(end, residual->first_excused), other.count);
    for (size_t i = residual->start; i < end; i++) {
        double gap = distance(other.values[i], residual->samples[side].values[i]);
        if (gap > 0 &&
            gap > LEEWAY * MAX(residual_tolerance(residual, i), residual_difference(residual, i))) {
            return true;
        }
    }
    return false;
}

static void add_leeway(Residual *residual, size_t side, Samples other) {
    size_t stretches =
        playback_numbers(residual->request->playback, residual->output) / STRETCH + 2;
    residual->leeway =
        residual->leeway ? residual->leeway : ARENA_NEW(residual->arena, double, stretches);
    for (size_t i = 0; i < residual->count; i++) {
        double gap = i < other.count ? distance(other.values[i], residual->samples[side].values[i])
                                     : INFINITY;
        for (size_t at = i / STRETCH; at <= i / STRETCH + 1; at++) {
            residual->leeway[at] = MAX(residual->leeway[at], LEEWAY * gap);
        }
    }
}

// What processors and constant folders give, and a number of no special kind: for this operation
// alone, and for all like it, which its taint may hide. Returns false if the effect of some of them
// is not known.
static bool try_other_results(Residual *residual, size_t side, NodeId id, size_t i) {
    static const double INTS[] = {INT32_MIN, 0, INT32_MAX, 1, -12345};
    static const double FLOATS[] = {-1e30, 0, 1e30, 1, -0.3};
    const Playback *playback = residual->sides[side]->playback;
    const double *results =
        graph_node(playback->program->graph, id)->kind == KIND_INT ? INTS : FLOATS;
    bool are_known = true;
    for (size_t which = 0; which < 2 * G_N_ELEMENTS(INTS); which++) {
        g_autoptr(Arena) arena = arena_new();
        Variation variation = evidence_variation(residual->sides[side]);
        variation.undefined = id;
        variation.substitute = &results[which / 2];
        variation.and_its_like = which % 2;
        const Samples *other = run_variation(arena, playback, &variation,
                                             &(Inquiry){&residual->output, 1, playback->ticks});
        are_known &= other != NULL;
        if (other && !is_refuted(residual, side, *other, i)) {
            add_leeway(residual, side, *other);
        }
    }
    return are_known;
}

// A delay or an index that is out of range may read any memory.
static bool look_into(Residual *residual, size_t side, Taint taint, size_t i) {
    NodeId key = key_of(side, taint);
    if (!taint || has_key(residual->tried_nodes, key)) {
        return false;
    }
    g_array_append_val(residual->tried_nodes, key);
    const Graph *graph = residual->sides[side]->playback->program->graph;
    if (!evidence_has_signals(residual->sides[side]) ||
        !node_takes_substitute(graph_node(graph, taint_node(taint))) ||
        !try_other_results(residual, side, taint_node(taint), i)) {
        g_array_append_val(residual->blanket_nodes, key);
    }
    return true;
}

// A sample names only the latest operation that has reached it, so the earlier samples' count too.
bool look_for_excuse(Residual *residual, size_t i) {
    Taint taints[] = {residual_taint(residual, OURS, i), residual_taint(residual, THEIRS, i)};
    for (size_t side = 0; side < SIDES && !is_on_both_sides(taints[OURS], taints[THEIRS]); side++) {
        for (size_t at = i + 1; taints[side] && at-- > 0;) {
            if (look_into(residual, side, residual_taint(residual, side, at), i)) {
                return true;
            }
        }
    }
    return false;
}
