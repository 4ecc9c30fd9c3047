#include "tools/diff/judging/ties.h"

#include "semantics/signal/traversal.h"

enum {
    TICKS_AT_ONCE = 256,
    // An operation with more ties than this meets them as a matter of course, as a phasor does.
    MOST_SIGNAL_TIES = 4,
    MOST_CONTROL_TIES = 24,
    FARTHER = 8,    // ties are counted over a run this many times as long as that to the doubt
    FIRST_RUNS = 2, // that look for ties; the others are made only if those find none that helps
    ALL_RUNS = 16,
    HASTY_RUNS = 6,
    MOST_COMBINED = 5, // ties whose every combination is tried
    MOST_TWINS = 16,
    MOST_TAKEN = 200,
};
// Nodes times ticks for trying the ties of one doubt.
static const double TRIAL_WORK = 2e9;

typedef struct {
    Tie tie;
    int64_t tick; // where the block starts in which it was first met
    bool recurs;
} Sighting;

typedef struct {
    Matter *matter;
    size_t side;
    Evidence *evidence;
    const Graph *graph;
    Arena *arena;
    size_t doubt;
    int64_t tick;     // of the doubt
    GArray *nodes;    // of NodeId: the held operations that the output depends on
    GArray **by_node; // of Sighting, for each of those
} Search;

static bool same_tie(const Tie *a, const Tie *b) {
    return a->node == b->node && a->a == b->a && a->b == b->b && a->result == b->result;
}

static guint most_ties(const Search *search, size_t which) {
    const Node *node = graph_node(search->graph, g_array_index(search->nodes, NodeId, which));
    return node_is_constant(node) ? MOST_CONTROL_TIES : MOST_SIGNAL_TIES;
}

static guint ties_taken(const Search *search, size_t which) {
    const GArray *ties = search->evidence->ties;
    guint count = 0;
    for (guint i = 0; i < ties->len; i++) {
        count += g_array_index(ties, Tie, i).node == g_array_index(search->nodes, NodeId, which);
    }
    return count;
}

// Taken, and then taken back: the other side goes neither way.
static bool has_been_undone(const Search *search, const Tie *tie) {
    guint count = 0;
    for (guint i = 0;
         node_is_constant(graph_node(search->graph, tie->node)) && i < search->evidence->ties->len;
         i++) {
        const Tie *taken = &g_array_index(search->evidence->ties, Tie, i);
        count += taken->node == tie->node && taken->a == tie->a && taken->b == tie->b;
    }
    return count >= 2;
}

// ---- Meeting ties

enum { TAP_A, TAP_B, TAP_HELD, TAP_UNHELD, TAPS };

// Returns whether it is new.
static bool note_tie(GArray *known, Tie tie, int64_t tick) {
    for (guint i = 0; i < known->len; i++) {
        if (same_tie(&g_array_index(known, Sighting, i).tie, &tie)) {
            return false;
        }
    }
    g_array_append_val(known, ((Sighting){tie, tick, false}));
    return true;
}

// `met` is as `by_node`, for this run alone.
static void scan(const Search *search, size_t which, const Block *taps, int64_t tick, GArray *met) {
    size_t count = MIN(taps[TAP_HELD].count, taps[TAP_UNHELD].count);
    for (size_t i = 0; i < count && met->len <= most_ties(search, which); i++) {
        double result = taps[TAP_UNHELD].values[i];
        if (result == taps[TAP_HELD].values[i] || !isfinite(result)) {
            continue;
        }
        Tie tie = {g_array_index(search->nodes, NodeId, which), taps[TAP_A].values[i],
                   taps[TAP_B].values[i], result};
        for (guint j = 0, is_new = note_tie(met, tie, tick); !is_new && j < met->len; j++) {
            g_array_index(met, Sighting, j).recurs |=
                same_tie(&g_array_index(met, Sighting, j).tie, &tie);
        }
    }
}

static void merge_sightings(GArray *known, const GArray *met) {
    for (guint i = 0; i < met->len; i++) {
        Sighting sighting = g_array_index(met, Sighting, i);
        note_tie(known, sighting.tie, sighting.tick);
        for (Sighting *old = &g_array_index(known, Sighting, 0);
             old < &g_array_index(known, Sighting, known->len); old++) {
            if (same_tie(&old->tie, &sighting.tie)) {
                *old = (Sighting){old->tie, MIN(old->tick, sighting.tick),
                                  old->recurs || sighting.recurs};
            }
        }
    }
}

static void meet_ties(const Search *search, uint64_t run, int64_t ticks) {
    g_autoptr(Arena) arena = arena_new();
    const Stimulus *stimulus = playback_stimulus(arena, search->evidence->playback);
    Variation variation = moved_variation(search->evidence, run, true);
    variation.tries_edges = false;
    Variant variant = variant_new(arena, search->graph, &variation);
    size_t count = search->nodes->len;
    NodeId *taps = ARENA_NEW(arena, NodeId, TAPS * count);
    GArray **met = ARENA_NEW(arena, GArray *, count);
    for (size_t i = 0; i < count; i++) {
        NodeId id = g_array_index(search->nodes, NodeId, i);
        const Node *node = graph_node(search->graph, id);
        taps[TAPS * i + TAP_A] = variant.plain[node->operands[0]];
        taps[TAPS * i + TAP_B] = variant.plain[node->operands[node->arity - 1]];
        taps[TAPS * i + TAP_HELD] = variant.moved[id];
        taps[TAPS * i + TAP_UNHELD] = variant.unheld[id];
        met[i] = arena_array(arena, sizeof(Sighting));
    }
    Engine *engine = variant_open(arena, &variant, stimulus, taps, TAPS * count);
    Block *blocks = ARENA_NEW(arena, Block, TAPS * count);
    for (int64_t tick = 0; engine && tick < ticks &&
                           engine->advance(engine, MIN(TICKS_AT_ONCE, ticks - tick), blocks);
         tick += TICKS_AT_ONCE) {
        for (size_t i = 0; i < count; i++) {
            scan(search, i, blocks + TAPS * i, tick, met[i]);
        }
    }
    for (size_t i = 0; i < count; i++) {
        merge_sightings(search->by_node[i], met[i]);
    }
}

// ---- Releasing operations

// A held operation would hide from the moved copy what a released one before it has done.
static void release(const Search *search, NodeId root) {
    Users users = graph_users(search->arena, search->graph);
    bool *released = search->evidence->released;
    g_autoptr(GArray) pending = g_array_new(false, false, sizeof(NodeId));
    g_array_append_val(pending, root);
    released[root] = search->evidence->has_released = true;
    for (guint next = 0; next < pending->len; next++) {
        NodeId id = g_array_index(pending, NodeId, next);
        for (uint32_t i = users.starts[id]; i < users.starts[id + 1]; i++) {
            if (!released[users.nodes[i]]) {
                released[users.nodes[i]] = true;
                g_array_append_val(pending, users.nodes[i]);
            }
        }
    }
}

static bool release_all(const Search *search, const GArray *sightings) {
    for (guint i = 0; i < sightings->len; i++) {
        NodeId id = g_array_index(sightings, Sighting, i).tie.node;
        if (!search->evidence->released[id]) {
            release(search, id);
        }
    }
    GArray *ties = search->evidence->ties;
    for (guint i = ties->len; sightings->len && i-- > 0;) {
        if (search->evidence->released[g_array_index(ties, Tie, i).node]) {
            g_array_remove_index(ties, i);
        }
    }
    return sightings->len > 0;
}

// ---- Trying ties

typedef struct {
    double before, whole; // the misfit before the doubt, and to the end of the trial
    bool changes;         // the output, from the doubt on
    bool bears;           // on the number in doubt itself
} Fit;

static Fit fit_of(const Search *search, Samples samples) {
    const Matter *matter = search->matter;
    size_t other = SIDES - 1 - search->side;
    double gap = matter_difference(matter, search->doubt);
    double scale = isfinite(gap) ? gap : MAX(matter->peak, 1);
    double before = matter_misfit(matter, other, samples, 0, search->doubt, scale);
    return (Fit){
        before, before + matter_misfit(matter, other, samples, search->doubt, SIZE_MAX, scale),
        matter_misfit(matter, search->side, samples, search->doubt, SIZE_MAX, scale) > 0,
        matter_misfit(matter, search->side, samples, search->doubt, search->doubt + 1, scale) > 0};
}

// With the ties of `sightings` that `chosen` has a bit for, counted from `first`.
static Fit try_ties(const Search *search, const GArray *sightings, guint first, unsigned chosen) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GArray) ties = g_array_copy(search->evidence->ties);
    for (guint i = first; chosen; i++, chosen >>= 1) {
        g_array_append_vals(ties, &g_array_index(sightings, Sighting, i).tie, chosen & 1);
    }
    const Playback *playback = search->evidence->playback;
    Inquiry inquiry = {&search->matter->output, 1, MIN(search->tick + LOOK_AHEAD, playback->ticks)};
    const Samples *samples = run_variation(arena, playback, &(Variation){.ties = ties}, &inquiry);
    return samples ? fit_of(search, *samples) : (Fit){INFINITY, INFINITY, false, false};
}

// In units of the squared difference at the doubt.
static const double IMPROVEMENT = 0.25;

typedef struct {
    double misfit;
    const GArray *sightings;
    guint first;
    unsigned chosen;
} Best;

static Fit consider(const Search *search, Best *best, const GArray *sightings, guint first,
                    unsigned chosen) {
    Fit fit = try_ties(search, sightings, first, chosen);
    if (fit.bears && fit.whole < best->misfit) {
        *best = (Best){fit.whole, sightings, first, chosen};
    }
    return fit;
}

// As `chosen`: a tie and the later ones between the same two numbers. `n < d` and `n >= d` turn
// together, and either alone fits worse than neither.
static unsigned with_twins(const GArray *sightings, guint first) {
    const Tie *tie = &g_array_index(sightings, Sighting, first).tie;
    unsigned chosen = 1;
    for (guint i = 1; i < MOST_TWINS && first + i < sightings->len; i++) {
        const Tie *other = &g_array_index(sightings, Sighting, first + i).tie;
        bool is_twin = (other->a == tie->a && other->b == tie->b) ||
                       (other->a == tie->b && other->b == tie->a);
        chosen |= (unsigned)(is_twin && other->node != tie->node) << i;
    }
    return chosen;
}

// A tie that the samples before the doubt refute is dropped. Others may help only together, as
// those of two delays in a row do. `left` takes the ties that could not be decided.
static bool take_best(const Search *search, const GArray *candidates, GArray *left) {
    Fit now = try_ties(search, candidates, 0, 0);
    Best best = {.misfit = now.whole - IMPROVEMENT};
    GArray *live = arena_array(search->arena, sizeof(Sighting));
    double affordable = TRIAL_WORK / (double)(search->tick + TICKS_AT_ONCE) / search->graph->count;
    for (guint i = 0; i < candidates->len; i++) {
        const Sighting *sighting = &g_array_index(candidates, Sighting, i);
        if (i > MOST_COMBINED && i > affordable) {
            g_array_append_vals(left, sighting, 1);
            continue;
        }
        Fit fit = consider(search, &best, candidates, i, 1);
        if (with_twins(candidates, i) > 1) {
            consider(search, &best, candidates, i, with_twins(candidates, i));
        }
        g_array_append_vals(live, sighting, fit.changes && fit.before < now.before + IMPROVEMENT);
        // The other side's operand need not repeat when ours does.
        g_array_append_vals(left, sighting,
                            sighting->recurs &&
                                !node_is_constant(graph_node(search->graph, sighting->tie.node)));
    }
    for (unsigned chosen = 3;
         !best.chosen && live->len <= MOST_COMBINED && chosen < 1U << live->len; chosen++) {
        if (chosen & (chosen - 1)) {
            consider(search, &best, live, 0, chosen);
        }
    }
    g_array_append_vals(left, live->data, live->len > MOST_COMBINED ? live->len : 0);
    for (guint i = 0; best.chosen >> i; i++) {
        g_array_append_vals(search->evidence->ties,
                            &g_array_index(best.sightings, Sighting, best.first + i).tie,
                            best.chosen >> i & 1);
    }
    return best.chosen != 0;
}

static int latest_first(const void *left, const void *right) {
    int64_t a = ((const Sighting *)left)->tick;
    int64_t b = ((const Sighting *)right)->tick;
    return (a < b) - (a > b);
}

// Returns whether anything has changed. `*known` is how many candidates the last call had.
static bool decide(const Search *search, guint *known) {
    GArray *candidates = arena_array(search->arena, sizeof(Sighting));
    GArray *left = arena_array(search->arena, sizeof(Sighting));
    for (size_t i = 0; i < search->nodes->len; i++) {
        const GArray *sightings = search->by_node[i];
        bool are_many = sightings->len + ties_taken(search, i) > most_ties(search, i) ||
                        search->evidence->ties->len > MOST_TAKEN;
        for (guint j = 0; j < sightings->len; j++) {
            const Sighting *sighting = &g_array_index(sightings, Sighting, j);
            g_array_append_vals(are_many ? left : candidates, sighting,
                                sighting->tick <= search->tick &&
                                    !has_been_undone(search, &sighting->tie));
        }
    }
    bool is_news = candidates->len > *known;
    *known = candidates->len;
    g_array_sort(candidates, latest_first);
    return release_all(search, left) ||
           (is_news && (take_best(search, candidates, left) || release_all(search, left)));
}

static bool follow_on_side(Matter *matter, size_t side, size_t i, uint64_t runs) {
    g_autoptr(Arena) arena = arena_new();
    Evidence *evidence = matter->sides[side];
    const Graph *graph = evidence->playback->program->graph;
    Search search = {matter,
                     side,
                     evidence,
                     graph,
                     arena,
                     i,
                     matter_ticks_through(matter, i),
                     arena_array(arena, sizeof(NodeId)),
                     NULL};
    const bool *is_read =
        graph_cone(arena, graph, &graph_output(graph, matter->output)->node, 1, NULL, NULL);
    for (NodeId id = 0; id < graph->count; id++) {
        g_array_append_vals(search.nodes, &id,
                            is_read[id] && !evidence->released[id] && node_may_tie(graph, id));
    }
    search.by_node = ARENA_NEW(arena, GArray *, search.nodes->len);
    for (size_t which = 0; which < search.nodes->len; which++) {
        search.by_node[which] = arena_array(arena, sizeof(Sighting));
    }
    guint known = 0;
    for (uint64_t run = 0; search.nodes->len && run < runs; run++) {
        int64_t ticks = run < FIRST_RUNS ? FARTHER * (search.tick + TICKS_AT_ONCE) : search.tick;
        meet_ties(&search, run, MIN(ticks, evidence->playback->ticks));
        if ((run + 1 == FIRST_RUNS || run + 1 == runs) && decide(&search, &known)) {
            return true;
        }
    }
    return false;
}

bool follow_ties(Matter *matter, size_t i) {
    for (size_t side = 0; side < SIDES; side++) {
        if (evidence_has_signals(matter->sides[side]) &&
            follow_on_side(matter, side, i, matter->hearing->is_hasty ? HASTY_RUNS : ALL_RUNS)) {
            return true;
        }
    }
    return false;
}
