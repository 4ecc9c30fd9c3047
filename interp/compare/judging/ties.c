#include "interp/compare/judging/ties.h"

#include "interp/compare/judging/sightings.h"
#include "semantics/signal/traversal.h"

enum {
    TICKS_AT_ONCE = 256,
    FARTHER = 8,    // ties are counted over a run this many times as long as that to the doubt
    FIRST_RUNS = 2, // that look for ties; the others are made only if those find none that helps
    ALL_RUNS = 16,
    HASTY_RUNS = 6,
    FEW_TIES = 5,     // are tried whatever that costs, and left to search_ties if none helps
    MOST_RESULTS = 2, // that rounding gives a constant on a tie, besides its own
    MOST_TAKEN = 200,
};
// Nodes times ticks for trying the ties of one doubt.
static const double TRIAL_WORK = 2e9;

typedef struct {
    Residual *residual;
    size_t side;
    Evidence *evidence;
    const Graph *graph;
    Arena *arena;
    size_t doubt;
    int64_t tick; // of the doubt
    Sightings sightings;
} Search;

static bool is_of_signal(const Search *search, const Tie *tie) {
    return !node_is_constant(graph_node(search->graph, tie->node));
}

// How often the tie or an alternative has been taken, or else any tie of its operation.
static guint times_taken(const Search *search, const Tie *tie, bool with_any_operands) {
    const GArray *history = search->evidence->tie_history;
    guint count = 0;
    for (guint i = 0; i < history->len; i++) {
        const Tie *taken = &g_array_index(history, Tie, i);
        count += with_any_operands ? taken->node == tie->node : ties_are_alternatives(taken, tie);
    }
    return count;
}

// ---- Releasing operations

// A held operation would hide from the moved copy what a released one before it has done.
static void release(const Search *search, NodeId root) {
    Users users = graph_users(search->arena, search->graph);
    bool *released = search->evidence->released;
    g_autoptr(GArray) pending = g_array_new(false, false, sizeof(NodeId));
    for (NodeId id = 0; id < search->graph->count; id++) {
        if (shares_operand(search->graph, root, id)) {
            g_array_append_val(pending, id);
            released[id] = search->evidence->has_released = true;
        }
    }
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
    const Residual *residual = search->residual;
    size_t other = SIDES - 1 - search->side;
    double gap = residual_difference(residual, search->doubt);
    double scale = isfinite(gap) ? gap : MAX(residual->peak, 1);
    double before = residual_misfit(residual, other, samples, 0, search->doubt, scale);
    return (Fit){
        before, before + residual_misfit(residual, other, samples, search->doubt, SIZE_MAX, scale),
        residual_misfit(residual, search->side, samples, search->doubt, SIZE_MAX, scale) > 0,
        residual_misfit(residual, search->side, samples, search->doubt, search->doubt + 1, scale) >
            0};
}

// Takes candidate number `first`, and perhaps the later ones that are its twins. Returns how many.
static guint take(const Search *search, GArray *ties, const GArray *candidates, guint first,
                  bool with_twins) {
    const Tie *tie = &g_array_index(candidates, Sighting, first).tie;
    guint count = 0;
    for (guint i = first; i < candidates->len; i++) {
        const Tie *other = &g_array_index(candidates, Sighting, i).tie;
        if (i == first || (with_twins && ties_are_twins(tie, other))) {
            ties_take(ties, search->graph, other);
            if (ties == search->evidence->ties) {
                g_array_append_val(search->evidence->tie_history, *other);
            }
            count++;
        }
    }
    return count;
}

static Fit fit_with(const Search *search, const GArray *ties) {
    g_autoptr(Arena) arena = arena_new();
    const Playback *playback = search->evidence->playback;
    Inquiry inquiry = {&search->residual->output, 1,
                       MIN(search->tick + LOOK_AHEAD, playback->ticks)};
    const Samples *samples = run_variation(arena, playback, &(Variation){.ties = ties}, &inquiry);
    return samples ? fit_of(search, *samples) : (Fit){INFINITY, INFINITY, false, false};
}

// In units of the squared difference at the doubt.
static const double IMPROVEMENT = 0.25, EXACT_FIT = 1e-18;

typedef struct {
    double misfit;
    guint first; // G_MAXUINT while nothing has helped
    bool with_twins;
} Best;

static bool may_take(const Search *search, const Tie *tie) {
    return residual_may_move(search->residual, search->side) &&
           (is_of_signal(search, tie) || search->residual->request->stage == TIES_OPEN);
}

// Tries a candidate alone, which gives the fit that is returned, and with its twins.
static Fit consider(const Search *search, Best *best, const GArray *candidates, guint first) {
    Fit alone = {0};
    for (guint with_twins = 0; with_twins < 2; with_twins++) {
        g_autoptr(GArray) ties = g_array_copy(search->evidence->ties);
        if (take(search, ties, candidates, first, with_twins) > with_twins) {
            Fit fit = fit_with(search, ties);
            alone = with_twins ? alone : fit;
            if (fit.bears && fit.whole < best->misfit &&
                may_take(search, &g_array_index(candidates, Sighting, first).tie)) {
                *best = (Best){fit.whole, first, with_twins};
            }
        }
    }
    return alone;
}

// A constant that rounding moves by many steps is not on one edge, and the runs may have missed the
// other side's result.
static bool has_many_results(const GArray *candidates, const Tie *tie) {
    guint count = 0;
    for (guint i = 0; i < candidates->len; i++) {
        count += ties_are_alternatives(&g_array_index(candidates, Sighting, i).tie, tie);
    }
    return count > MOST_RESULTS;
}

// A tie that the samples before the doubt refute is dropped. `left` takes the ties that cannot be
// followed. No tie of a constant is among them, since releasing it would excuse a whole run.
static bool take_best(const Search *search, const GArray *candidates, GArray *left) {
    Fit now = fit_with(search, search->evidence->ties);
    Best best = {now.whole - IMPROVEMENT, G_MAXUINT, false};
    GArray *live = arena_array(search->arena, sizeof(Sighting));
    double affordable = TRIAL_WORK / (double)(search->tick + TICKS_AT_ONCE) / search->graph->count;
    for (guint i = 0; i < candidates->len && best.misfit > EXACT_FIT; i++) {
        const Sighting *sighting = &g_array_index(candidates, Sighting, i);
        bool is_signal = is_of_signal(search, &sighting->tie);
        if (i > FEW_TIES && i > affordable) {
            if (is_signal) {
                g_array_append_val(left, *sighting);
            }
            continue;
        }
        Fit fit = consider(search, &best, candidates, i);
        if (is_signal && fit.changes && fit.before < now.before + IMPROVEMENT) {
            g_array_append_val(live, *sighting);
        }
        // The other side's operand need not repeat when ours does.
        if (is_signal ? sighting->recurs
                      : fit.bears && has_many_results(candidates, &sighting->tie)) {
            g_array_append_val(left, *sighting);
        }
    }
    if (live->len > FEW_TIES) {
        g_array_append_vals(left, live->data, live->len);
    }
    return best.first != G_MAXUINT &&
           take(search, search->evidence->ties, candidates, best.first, best.with_twins) > 0;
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
    for (size_t i = 0; i < search->sightings.nodes->len; i++) {
        const GArray *sightings = search->sightings.by_node[i];
        for (guint j = 0; j < sightings->len; j++) {
            const Sighting *sighting = &g_array_index(sightings, Sighting, j);
            const Tie *tie = &sighting->tie;
            bool is_signal = is_of_signal(search, tie);
            bool are_many =
                is_signal && (sightings->len + times_taken(search, tie, true) > MOST_SIGNAL_TIES ||
                              search->evidence->tie_history->len > MOST_TAKEN);
            // Once it has been taken and taken back, only search_ties may take it again.
            bool is_undone = !is_signal && times_taken(search, tie, false) >= 2;
            if (sighting->tick <= search->tick && !is_undone) {
                g_array_append_val(are_many ? left : candidates, *sighting);
            }
        }
    }
    bool is_news = candidates->len > *known;
    *known = candidates->len;
    search->residual->has_met_ties |= is_news;
    g_array_sort(candidates, latest_first);
    return release_all(search, left) ||
           (is_news && (take_best(search, candidates, left) || release_all(search, left)));
}

static bool follow_on_side(Residual *residual, size_t side, size_t i, uint64_t runs) {
    g_autoptr(Arena) arena = arena_new();
    Evidence *evidence = residual->sides[side];
    const Graph *graph = evidence->playback->program->graph;
    Search search = {.residual = residual,
                     .side = side,
                     .evidence = evidence,
                     .graph = graph,
                     .arena = arena,
                     .doubt = i,
                     .tick = residual_ticks_through(residual, i),
                     .sightings =
                         sightings_new(arena, evidence, residual->output, residual->output + 1)};
    guint known = 0;
    for (uint64_t run = 0; search.sightings.nodes->len && run < runs; run++) {
        int64_t ticks = run < FIRST_RUNS ? FARTHER * (search.tick + TICKS_AT_ONCE) : search.tick;
        sightings_add_run(&search.sightings, evidence->ties, run,
                          MIN(ticks, evidence->playback->ticks));
        if ((run + 1 == FIRST_RUNS || run + 1 == runs) && decide(&search, &known)) {
            return true;
        }
    }
    return false;
}

bool follow_ties(Residual *residual, size_t i) {
    for (size_t side = 0; side < SIDES; side++) {
        if (evidence_has_signals(residual->sides[side]) &&
            follow_on_side(residual, side, i,
                           residual->request->is_hasty ? HASTY_RUNS : ALL_RUNS)) {
            return true;
        }
    }
    return false;
}
