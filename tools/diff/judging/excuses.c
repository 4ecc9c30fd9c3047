#include "tools/diff/judging/excuses.h"

// A difference may be this many times the most that another result has made.
static const double LEEWAY = 4;
enum { MOST_OPERATIONS = 6 }; // looked into for one output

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

bool is_reached_on_one_side(const Matter *matter, size_t i) {
    Taint ours = matter_taint(matter, OURS, i);
    Taint theirs = matter_taint(matter, THEIRS, i);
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

bool is_excused(const Matter *matter, size_t i) {
    Taint taints[] = {matter_taint(matter, OURS, i), matter_taint(matter, THEIRS, i)};
    if (!taints[OURS] && !taints[THEIRS]) {
        return false;
    }
    double gap = matter_difference(matter, i);
    bool is_covered = isinf(gap) || (matter->leeway && gap <= matter->leeway[i / STRETCH]);
    for (size_t side = 0; side < SIDES; side++) {
        is_covered |= taints[side] && has_key(matter->blanket_nodes, key_of(side, taints[side]));
    }
    return is_covered;
}

// Whether the other side would have shown this result before number `end`.
static bool is_refuted(const Matter *matter, size_t side, Samples other, size_t end) {
    end = MIN(MIN(end, matter->first_excused), other.count);
    for (size_t i = matter->start; i < end; i++) {
        double gap = distance(other.values[i], matter->samples[side].values[i]);
        if (gap > 0 &&
            gap > LEEWAY * MAX(matter_tolerance(matter, i), matter_difference(matter, i))) {
            return true;
        }
    }
    return false;
}

static void add_leeway(Matter *matter, size_t side, Samples other) {
    size_t stretches = playback_numbers(matter->hearing->playback, matter->output) / STRETCH + 2;
    matter->leeway = matter->leeway ? matter->leeway : ARENA_NEW(matter->arena, double, stretches);
    for (size_t i = 0; i < matter->count; i++) {
        double gap =
            i < other.count ? distance(other.values[i], matter->samples[side].values[i]) : INFINITY;
        for (size_t at = i / STRETCH; at <= i / STRETCH + 1; at++) {
            matter->leeway[at] = MAX(matter->leeway[at], LEEWAY * gap);
        }
    }
}

// What processors and constant folders give, and a number of no special kind: for this operation
// alone, and for all like it, which its taint may hide. Returns false if the effect of some of them
// is not known.
static bool try_other_results(Matter *matter, size_t side, NodeId id, size_t i) {
    static const double INTS[] = {INT32_MIN, 0, INT32_MAX, 1, -12345};
    static const double FLOATS[] = {-1e30, 0, 1e30, 1, -0.3};
    const Playback *playback = matter->sides[side]->playback;
    const double *results =
        graph_node(playback->program->graph, id)->kind == KIND_INT ? INTS : FLOATS;
    bool are_known = true;
    for (size_t which = 0; which < 2 * G_N_ELEMENTS(INTS); which++) {
        g_autoptr(Arena) arena = arena_new();
        Variation variation = evidence_variation(matter->sides[side]);
        variation.undefined = id;
        variation.substitute = &results[which / 2];
        variation.and_its_like = which % 2;
        const Samples *other = run_variation(arena, playback, &variation,
                                             &(Inquiry){&matter->output, 1, playback->ticks});
        are_known &= other != NULL;
        if (other && !is_refuted(matter, side, *other, i)) {
            add_leeway(matter, side, *other);
        }
    }
    return are_known;
}

// A delay or an index that is out of range may read any memory.
static bool look_into(Matter *matter, size_t side, Taint taint, size_t i) {
    NodeId key = key_of(side, taint);
    if (!taint || has_key(matter->tried_nodes, key)) {
        return false;
    }
    g_array_append_val(matter->tried_nodes, key);
    const Graph *graph = matter->sides[side]->playback->program->graph;
    if (!evidence_has_signals(matter->sides[side]) || matter->tried_nodes->len > MOST_OPERATIONS ||
        !node_takes_substitute(graph_node(graph, taint_node(taint))) ||
        !try_other_results(matter, side, taint_node(taint), i)) {
        g_array_append_val(matter->blanket_nodes, key);
    }
    return true;
}

// A sample names only the latest operation that has reached it, so the earlier samples' count too.
bool look_for_excuse(Matter *matter, size_t i) {
    Taint taints[] = {matter_taint(matter, OURS, i), matter_taint(matter, THEIRS, i)};
    for (size_t side = 0; side < SIDES && !is_on_both_sides(taints[OURS], taints[THEIRS]); side++) {
        for (size_t at = i + 1; taints[side] && at-- > 0;) {
            if (look_into(matter, side, matter_taint(matter, side, at), i)) {
                return true;
            }
        }
    }
    return false;
}
