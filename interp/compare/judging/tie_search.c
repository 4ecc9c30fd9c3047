#include "interp/compare/judging/tie_search.h"

#include "interp/compare/judging/sightings.h"

enum {
    FIRST_SIGHTING_RUNS = 16,
    LATER_SIGHTING_RUNS = 4, // under each combination, since one tie may put another on its edge
    REGROUPED_RUNS = 4,      // likewise
    SEARCHES_OF_WORK = 4,    // that a request may use up
    SMALL_SHARE = 16,        // of the work: for a hasty search, or while no tie changes the output
};
// Nodes times ticks for one search. Starting a run costs as much as some ticks and some nodes.
static const double WORK = 1.5e9, START_TICKS = 2048, START_NODES = 64;
// A combination must shrink the difference in doubt by this much. It may let an earlier one grow
// a few times, or to a small share of that in doubt, each against its output's peak.
static const double SHRINKING = 16, GROWING = 4, SMALL_DIFFERENCE = 1.0 / 1024;

typedef struct {
    GArray *ties;     // of Tie
    int64_t reach;    // the ticks through the first number that it fails to fit, or INT64_MAX
    double misfit;    // of the output in doubt, until a little after the doubt
    uint64_t failure; // a hash of where it fails, and how
    bool is_relevant; // it fails otherwise than the combination that it was made from
    bool is_novel;    // no earlier combination has given its samples
    bool takes_back;  // it has fewer ties than the combination that it was made from
    bool is_expanded;
} Combination;

// The numbers of one output that a combination must fit.
typedef struct {
    const Residual *residual;
    Samples recorded; // by the side that does not move
    size_t end;
    double *allowed; // the difference, for each
} Target;

typedef struct {
    Arena *arena;
    TieSearches *shared;
    const Residual *residual; // in doubt
    size_t side;              // that moves
    const Evidence *evidence; // of that side
    const Graph *graph;
    int64_t tick; // of the doubt
    double scale; // of the misfit
    size_t output_count;
    Target *targets;
    Inquiry inquiry; // has an output for each target
    Sightings sightings;
    GArray *moves;             // of Tie
    GPtrArray *tried;          // of Combination; the first is the one that the side has now
    GHashTable *keys, *sounds; // hashes of those, and of their samples
    const Combination *found;
    double work, budget;
    bool is_heard; // some combination has changed the output in doubt
} Search;

// ---- Trying a combination

static void count_run(Search *search) {
    search->work +=
        (search->graph->count + START_NODES) * ((double)search->inquiry.ticks + START_TICKS);
}

static bool is_spent(const Search *search) {
    return search->work > search->budget / (search->is_heard ? 1 : SMALL_SHARE) ||
           g_get_monotonic_time() > search->residual->request->deadline;
}

// How many of an output's numbers a run of that length has.
static size_t numbers_within(const Residual *residual, int64_t ticks) {
    size_t low = 0;
    for (size_t high = residual->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (residual_ticks_through(residual, middle) <= ticks) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static double difference_at(Samples a, Samples b, size_t i) {
    return i < MIN(a.count, b.count) ? distance(a.values[i], b.values[i]) : INFINITY;
}

// Returns `sound` with the differences hashed in.
static uint64_t fit_target(const Search *search, const Target *target, Samples moved,
                           uint64_t sound, Combination *combination) {
    const Residual *residual = target->residual;
    double most = 2 * MAX(residual->peak, search->scale);
    bool has_failed = false;
    for (size_t i = residual->start, end = numbers_within(residual, search->inquiry.ticks); i < end;
         i++) {
        double gap = difference_at(moved, target->recorded, i);
        sound = hash_with(sound, gap);
        if (residual == search->residual) {
            double share = MIN(gap, most) / search->scale;
            combination->misfit += share * share;
        }
        if (!has_failed && i < target->end && gap > target->allowed[i]) {
            has_failed = true;
            combination->reach = MIN(combination->reach, residual_ticks_through(residual, i));
            combination->failure = hash_with(hash_with(combination->failure, (double)i), gap);
        }
    }
    return sound;
}

static void measure(Search *search, Combination *combination) {
    g_autoptr(Arena) arena = arena_new();
    const Samples *moved = run_variation(arena, search->evidence->playback,
                                         &(Variation){.ties = combination->ties}, &search->inquiry);
    count_run(search);
    uint64_t sound = 0;
    combination->reach = moved ? INT64_MAX : 0;
    for (size_t i = 0; moved && i < search->inquiry.output_count; i++) {
        sound = fit_target(search, &search->targets[i], moved[i], sound, combination);
    }
    combination->is_novel = hash_set_add(search->sounds, sound);
}

// Tries a copy of `draft`, unless that has been done. `parent` may be NULL.
static void try_combination(Search *search, GArray *draft, const Combination *parent) {
    uint64_t key = ties_key(draft, search->side);
    if ((search->tried->len && is_spent(search)) || !hash_set_add(search->keys, key)) {
        return;
    }
    Combination *made = ARENA_NEW(search->arena, Combination, 1);
    made->ties = arena_own(search->arena, g_array_copy(draft), (GDestroyNotify)g_array_unref);
    g_ptr_array_add(search->tried, made);
    measure(search, made);
    made->is_relevant = !parent || made->failure != parent->failure;
    made->takes_back = parent && made->ties->len < parent->ties->len;
    search->is_heard |= made->misfit != ((const Combination *)search->tried->pdata[0])->misfit;
    if (made->reach == INT64_MAX && !g_hash_table_contains(search->shared->dead_ends, &key) &&
        (!search->found || made->misfit < search->found->misfit)) {
        search->found = made;
    }
}

// ---- Making combinations

static void list_ties(const Sightings *sightings, GArray *ties) {
    g_array_set_size(ties, 0);
    for (guint which = 0; which < sightings->nodes->len; which++) {
        const GArray *met = sightings->by_node[which];
        for (guint i = 0; i < met->len; i++) {
            g_array_append_val(ties, g_array_index(met, Sighting, i).tie);
        }
    }
}

static void find_moves(Search *search, const GArray *ties, uint64_t runs) {
    for (uint64_t run = 0; search->sightings.nodes->len && run < runs; run++) {
        sightings_add_run(&search->sightings, ties, run, search->tick);
        count_run(search);
    }
    list_ties(&search->sightings, search->moves);
}

// Each move alone, and with its twins.
static void expand(Search *search, Combination *parent) {
    parent->is_expanded = true;
    const Tie *moves = (const Tie *)(void *)search->moves->data;
    for (guint i = 0; i < search->moves->len && !is_spent(search); i++) {
        g_autoptr(GArray) draft = g_array_copy(parent->ties);
        ties_take(draft, search->graph, &moves[i]);
        try_combination(search, draft, parent);
        for (guint j = i + 1; j < search->moves->len; j++) {
            if (ties_are_twins(&moves[i], &moves[j])) {
                ties_take(draft, search->graph, &moves[j]);
            }
        }
        try_combination(search, draft, parent);
    }
}

// Of ties in a row, as those of delays are, only the number taken each way counts. So this takes
// one more at a time: of those that raise a result (1), lower it (-1), or do either (0).
static void accumulate(Search *search, int direction) {
    g_autoptr(GArray) draft = g_array_new(false, false, sizeof(Tie));
    for (guint i = 0; i < search->moves->len; i++) {
        const Tie *move = &g_array_index(search->moves, Tie, i);
        double step = move->result - tie_plain_result(search->graph, move);
        if (step != 0 && direction * step >= 0) {
            ties_take(draft, search->graph, move);
            try_combination(search, draft, NULL);
        }
    }
}

// No ties at all, and then those that a compiler takes by folding the literals of each product
// first. However many they are, this one guess often has them all.
static void regroup(Search *search) {
    g_autoptr(Arena) arena = arena_new();
    GArray *draft = arena_array(arena, sizeof(Tie));
    GArray *met = arena_array(arena, sizeof(Tie));
    try_combination(search, draft, NULL);
    for (int run = 0; run < REGROUPED_RUNS; run++) {
        Sightings sightings = sightings_new(arena, search->evidence, 0, search->output_count);
        sightings_add_regrouped(&sightings, draft, search->inquiry.ticks);
        list_ties(&sightings, met);
        for (guint i = 0; i < met->len; i++) {
            ties_take(draft, search->graph, &g_array_index(met, Tie, i));
        }
        try_combination(search, draft, NULL);
    }
}

// No one order suits all programs, so the search takes turns. Backtracking extends what fits the
// longest. Novelty crosses a plateau on which only later samples change. Exchange looks for a tie
// to put in the place of one that was taken. Size leaves nothing out.
typedef enum { BY_BACKTRACKING, BY_NOVELTY, BY_EXCHANGE, BY_SIZE, ORDERS } Order;

static bool is_eligible(Order order, const Combination *combination) {
    switch (order) {
    case BY_BACKTRACKING: return combination->is_relevant;
    case BY_NOVELTY: return combination->is_novel;
    case BY_EXCHANGE: return combination->is_novel && combination->takes_back;
    default: return true;
    }
}

// Otherwise the one that was tried first goes first.
static bool comes_before(Order order, const Combination *a, const Combination *b) {
    switch (order) {
    case BY_EXCHANGE: return false;
    case BY_SIZE: return a->ties->len < b->ties->len;
    default: return a->reach != b->reach ? a->reach > b->reach : a->misfit < b->misfit;
    }
}

static Combination *next_to_expand(const Search *search, Order order) {
    Combination *best = NULL;
    for (guint i = 0; i < search->tried->len; i++) {
        Combination *one = search->tried->pdata[i];
        if (!one->is_expanded && is_eligible(order, one) &&
            (!best || comes_before(order, one, best))) {
            best = one;
        }
    }
    return best;
}

static void explore(Search *search) {
    GArray *now = search->evidence->ties;
    find_moves(search, now, FIRST_SIGHTING_RUNS);
    if (search->moves->len == 0) {
        return;
    }
    try_combination(search, now, NULL);
    regroup(search);
    if (!search->found) {
        expand(search, search->tried->pdata[0]);
    }
    for (int direction = -1; direction <= 1 && !search->found; direction++) {
        accumulate(search, direction);
    }
    for (Order order = 0; !search->found && !is_spent(search); order = (order + 1) % ORDERS) {
        Combination *next = next_to_expand(search, order);
        if (next) {
            find_moves(search, next->ties, LATER_SIGHTING_RUNS);
            expand(search, next);
        } else if (order == BY_SIZE) {
            return;
        }
    }
}

// ---- Setting out

static Target target_new(const Search *search, const Residual *residual) {
    size_t doubt = residual_doubt(search->residual, 0);
    bool is_in_doubt = residual == search->residual;
    Target target = {residual, residual_recorded(residual, SIDES - 1 - search->side),
                     is_in_doubt ? doubt + 1 : numbers_within(residual, search->tick), NULL};
    target.allowed = ARENA_NEW(search->arena, double, target.end);
    double small =
        SMALL_DIFFERENCE * residual->peak * fmin(search->scale / search->residual->peak, 1);
    for (size_t i = residual->start; i < target.end; i++) {
        double known = MAX(residual_tolerance(residual, i), residual_difference(residual, i));
        target.allowed[i] = is_in_doubt && i == doubt
                                ? MAX(residual_tolerance(residual, i), search->scale / SHRINKING)
                                : MAX(GROWING * known, small);
    }
    return target;
}

static Search search_new(Arena *arena, TieSearches *shared, const Residual *residuals, size_t count,
                         size_t output, size_t side) {
    const Residual *residual = &residuals[output];
    double gap = residual_difference(residual, residual_doubt(residual, 0));
    double budget = WORK / (residual->request->is_hasty ? SMALL_SHARE : 1);
    size_t *outputs = ARENA_NEW(arena, size_t, count);
    Search search = {.arena = arena,
                     .shared = shared,
                     .residual = residual,
                     .side = side,
                     .evidence = residual->sides[side],
                     .graph = residual->sides[side]->playback->program->graph,
                     .sightings = sightings_new(arena, residual->sides[side], 0, count),
                     .tick = residual_ticks_through(residual, residual_doubt(residual, 0)),
                     .scale = isfinite(gap) ? gap : MAX(residual->peak, 1),
                     .output_count = count,
                     .targets = ARENA_NEW(arena, Target, count),
                     .moves = arena_array(arena, sizeof(Tie)),
                     .tried = arena_pointers(arena),
                     .keys = hash_set_new(arena),
                     .sounds = hash_set_new(arena),
                     .budget = MIN(budget, SEARCHES_OF_WORK * budget - shared->work)};
    search.inquiry =
        (Inquiry){outputs, 0, MIN(search.tick + LOOK_AHEAD, residual->request->playback->ticks)};
    for (size_t i = 0; i < count; i++) {
        if (!residuals[i].is_mismatch) {
            search.targets[search.inquiry.output_count] = target_new(&search, &residuals[i]);
            outputs[search.inquiry.output_count++] = i;
        }
    }
    return search;
}

static bool search_side(TieSearches *searches, const Residual *residuals, size_t count,
                        size_t output, size_t side) {
    g_autoptr(Arena) arena = arena_new();
    Search search = search_new(arena, searches, residuals, count, output, side);
    if (search.budget > 0) {
        explore(&search);
    }
    searches->work += search.work;
    Evidence *const *sides = search.residual->sides;
    for (size_t each = 0; search.found && each < SIDES && sides[each]; each++) {
        const GArray *ties = search.found->ties;
        g_array_set_size(sides[each]->ties, 0);
        if (each == side) {
            g_array_append_vals(sides[each]->ties, ties->data, ties->len);
        }
    }
    return search.found != NULL;
}

bool search_ties(TieSearches *searches, const Residual *residuals, size_t count, size_t output) {
    Evidence *const *sides = residuals[output].sides;
    size_t first = residual_may_move(&residuals[output], OURS) ? OURS : THEIRS;
    hash_set_add(searches->dead_ends, ties_key(sides[first]->ties, first));
    for (size_t turn = 0; turn < SIDES; turn++) {
        size_t side = (first + turn) % SIDES;
        if (evidence_has_signals(sides[side]) &&
            search_side(searches, residuals, count, output, side)) {
            return true;
        }
    }
    return false;
}
