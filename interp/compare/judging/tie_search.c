#include "interp/compare/judging/tie_search.h"

#include "interp/compare/judging/sightings.h"
#include "interp/stream/running/cell_bits.h"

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
    size_t side;
    Tie tie;
} Move;

typedef struct {
    GArray *ties[SIDES]; // of Tie
    int64_t reach;       // the ticks through the first number that it fails to fit, or INT64_MAX
    double misfit;       // of the output in doubt, until a little after the doubt
    uint64_t failure;    // a hash of where it fails, and how
    bool is_relevant;    // it fails otherwise than the combination that it was made from
    bool is_novel;       // no earlier combination has given its samples
    bool takes_back;     // it has fewer ties than the combination that it was made from
    bool is_expanded;
} Combination;

// The numbers of one output that a combination must fit.
typedef struct {
    const Residual *residual;
    size_t end;
    double *allowed; // the difference, for each
} Target;

typedef struct {
    Arena *arena;
    TieSearches *shared;
    const Residual *residual; // in doubt
    int64_t tick;             // of the doubt
    double scale;             // of the misfit
    size_t output_count;
    Target *targets;
    Inquiry inquiry;            // has an output for each target
    Sightings sightings[SIDES]; // with no nodes for a side that has no signals
    GArray *moves;              // of Move
    GPtrArray *tried;           // of Combination; the first is the one that the sides have now
    GHashTable *keys, *sounds;  // hashes of those, and of their samples
    const Combination *found;
    double work, budget;
    bool is_heard; // some combination has changed the output in doubt
} Search;

// ---- Sets of hashes

static uint64_t hash_with(uint64_t hash, double value) {
    return scrambled(hash + 1, bits_of(value));
}

static GHashTable *hash_set_new(Arena *arena) {
    return arena_own(arena, g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
                     (GDestroyNotify)g_hash_table_unref);
}

// Returns whether it is new.
static bool hash_set_add(GHashTable *set, uint64_t hash) {
    return g_hash_table_add(set, g_memdup2(&hash, sizeof hash));
}

TieSearches tie_searches_new(Arena *arena) {
    return (TieSearches){hash_set_new(arena), 0};
}

// The same in whatever order the ties were taken.
static uint64_t key_of_side(const GArray *ties) {
    uint64_t key = 0;
    for (guint i = 0; i < ties->len; i++) {
        const Tie *tie = &g_array_index(ties, Tie, i);
        key +=
            hash_with(hash_with(hash_with(hash_with(0, tie->node), tie->a), tie->b), tie->result);
    }
    return key;
}

static uint64_t key_of(const Combination *combination) {
    return scrambled(key_of_side(combination->ties[OURS]), 1) +
           key_of_side(combination->ties[THEIRS]);
}

// ---- Trying a combination

static const Graph *graph_on(const Search *search, size_t side) {
    return search->residual->sides[side]->playback->program->graph;
}

static void count_run(Search *search, size_t side) {
    search->work += (graph_on(search, side)->count + START_NODES) *
                    ((double)search->inquiry.ticks + START_TICKS);
}

static bool is_spent(const Search *search) {
    return search->work > search->budget / (search->is_heard ? 1 : SMALL_SHARE) ||
           g_get_monotonic_time() > search->residual->request->deadline;
}

// By target; NULL if the run fails.
static const Samples *samples_on(Arena *arena, Search *search, size_t side, const GArray *ties) {
    const Evidence *evidence = search->residual->sides[side];
    if (evidence && key_of_side(ties) != key_of_side(evidence->ties)) {
        count_run(search, side);
        return run_variation(arena, evidence->playback, &(Variation){.ties = ties},
                             &search->inquiry);
    }
    Samples *samples = ARENA_NEW(arena, Samples, search->inquiry.output_count);
    for (size_t i = 0; i < search->inquiry.output_count; i++) {
        samples[i] = search->targets[i].residual->samples[side];
    }
    return samples;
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

static double difference_at(Samples ours, Samples theirs, size_t i) {
    return i < MIN(ours.count, theirs.count) ? distance(ours.values[i], theirs.values[i])
                                             : INFINITY;
}

// Returns `sound` with the differences hashed in.
static uint64_t fit_target(const Search *search, const Target *target, Samples ours, Samples theirs,
                           uint64_t sound, Combination *combination) {
    const Residual *residual = target->residual;
    double most = 2 * MAX(residual->peak, search->scale);
    bool has_failed = false;
    for (size_t i = residual->start, end = numbers_within(residual, search->inquiry.ticks); i < end;
         i++) {
        double gap = difference_at(ours, theirs, i);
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
    const Samples *ours = samples_on(arena, search, OURS, combination->ties[OURS]);
    const Samples *theirs = samples_on(arena, search, THEIRS, combination->ties[THEIRS]);
    uint64_t sound = 0;
    combination->reach = ours && theirs ? INT64_MAX : 0;
    for (size_t i = 0; ours && theirs && i < search->inquiry.output_count; i++) {
        sound = fit_target(search, &search->targets[i], ours[i], theirs[i], sound, combination);
    }
    combination->is_novel = hash_set_add(search->sounds, sound);
}

static Combination copy_of(const Combination *model) {
    return (Combination){
        .ties = {g_array_copy(model->ties[OURS]), g_array_copy(model->ties[THEIRS])}};
}

static void release_ties(Combination *combination) {
    g_array_unref(combination->ties[OURS]);
    g_array_unref(combination->ties[THEIRS]);
}

static void make_move(const Search *search, Combination *combination, const Move *move) {
    ties_take(combination->ties[move->side], graph_on(search, move->side), &move->tie);
}

static guint size_of(const Combination *combination) {
    return combination->ties[OURS]->len + combination->ties[THEIRS]->len;
}

// Tries a copy of `draft`, unless that has been done. `parent` may be NULL.
static void try_combination(Search *search, const Combination *draft, const Combination *parent) {
    uint64_t key = key_of(draft);
    if ((search->tried->len && is_spent(search)) || !hash_set_add(search->keys, key)) {
        return;
    }
    Combination copy = copy_of(draft);
    Combination *made = arena_own(search->arena, arena_copy(search->arena, &copy, sizeof copy),
                                  (GDestroyNotify)release_ties);
    g_ptr_array_add(search->tried, made);
    measure(search, made);
    made->is_relevant = !parent || made->failure != parent->failure;
    made->takes_back = parent && size_of(made) < size_of(parent);
    search->is_heard |= made->misfit != ((const Combination *)search->tried->pdata[0])->misfit;
    if (made->reach == INT64_MAX && !g_hash_table_contains(search->shared->dead_ends, &key) &&
        (!search->found || made->misfit < search->found->misfit)) {
        search->found = made;
    }
}

// ---- Making combinations

static void find_moves(Search *search, const Combination *combination, uint64_t runs) {
    g_array_set_size(search->moves, 0);
    for (size_t side = 0; side < SIDES; side++) {
        const Sightings *sightings = &search->sightings[side];
        guint count = sightings->nodes ? sightings->nodes->len : 0;
        for (uint64_t run = 0; count && run < runs; run++) {
            sightings_add_run(sightings, combination->ties[side], run, search->tick);
            count_run(search, side);
        }
        for (guint which = 0; which < count; which++) {
            const GArray *met = sightings->by_node[which];
            for (guint i = 0; i < met->len; i++) {
                g_array_append_val(search->moves,
                                   ((Move){side, g_array_index(met, Sighting, i).tie}));
            }
        }
    }
}

// Each move alone, and with its twins.
static void expand(Search *search, Combination *parent) {
    parent->is_expanded = true;
    const Move *moves = (const Move *)(void *)search->moves->data;
    for (guint i = 0; i < search->moves->len && !is_spent(search); i++) {
        Combination draft = copy_of(parent);
        make_move(search, &draft, &moves[i]);
        try_combination(search, &draft, parent);
        for (guint j = i + 1; j < search->moves->len; j++) {
            if (moves[j].side == moves[i].side && ties_are_twins(&moves[i].tie, &moves[j].tie)) {
                make_move(search, &draft, &moves[j]);
            }
        }
        try_combination(search, &draft, parent);
        release_ties(&draft);
    }
}

// Of ties in a row, as those of delays are, only the number taken each way counts. So this takes
// one more at a time: of those that raise a result (1), lower it (-1), or do either (0).
static void accumulate(Search *search, const Combination *start, int direction) {
    Combination draft = copy_of(start);
    for (guint i = 0; i < search->moves->len; i++) {
        const Move *move = &g_array_index(search->moves, Move, i);
        double step = move->tie.result - tie_plain_result(graph_on(search, move->side), &move->tie);
        if (step != 0 && direction * (move->side == OURS ? step : -step) >= 0) {
            make_move(search, &draft, move);
            try_combination(search, &draft, NULL);
        }
    }
    release_ties(&draft);
}

// The ties that a compiler takes by folding the literals of each product first. However many they
// are, this one guess often has them all.
static void regroup(Search *search, const Combination *start) {
    const Evidence *ours = search->residual->sides[OURS];
    Combination draft = copy_of(start);
    for (int run = 0; evidence_has_signals(ours) && run < REGROUPED_RUNS; run++) {
        g_autoptr(Arena) arena = arena_new();
        Sightings sightings = sightings_new(arena, ours, 0, search->output_count);
        sightings_add_regrouped(&sightings, draft.ties[OURS], search->inquiry.ticks);
        for (guint which = 0; which < sightings.nodes->len; which++) {
            const GArray *met = sightings.by_node[which];
            for (guint i = 0; i < met->len; i++) {
                make_move(search, &draft, &(Move){OURS, g_array_index(met, Sighting, i).tie});
            }
        }
        try_combination(search, &draft, NULL);
    }
    release_ties(&draft);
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
    case BY_SIZE: return size_of(a) < size_of(b);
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

static void explore(Search *search, const Combination *now, const Combination *none) {
    find_moves(search, now, FIRST_SIGHTING_RUNS);
    if (search->moves->len == 0) {
        return;
    }
    try_combination(search, now, NULL);
    try_combination(search, none, NULL);
    regroup(search, none);
    if (!search->found) {
        expand(search, search->tried->pdata[0]);
    }
    for (int direction = -1; direction <= 1 && !search->found; direction++) {
        accumulate(search, none, direction);
    }
    for (Order order = 0; !search->found && !is_spent(search); order = (order + 1) % ORDERS) {
        Combination *next = next_to_expand(search, order);
        if (next) {
            find_moves(search, next, LATER_SIGHTING_RUNS);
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
    Target target = {residual, is_in_doubt ? doubt + 1 : numbers_within(residual, search->tick),
                     NULL};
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
                         size_t output) {
    const Residual *residual = &residuals[output];
    double gap = residual_difference(residual, residual_doubt(residual, 0));
    double budget = WORK / (residual->request->is_hasty ? SMALL_SHARE : 1);
    size_t *outputs = ARENA_NEW(arena, size_t, count);
    Search search = {.arena = arena,
                     .shared = shared,
                     .residual = residual,
                     .tick = residual_ticks_through(residual, residual_doubt(residual, 0)),
                     .scale = isfinite(gap) ? gap : MAX(residual->peak, 1),
                     .output_count = count,
                     .targets = ARENA_NEW(arena, Target, count),
                     .moves = arena_array(arena, sizeof(Move)),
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
    for (size_t side = 0; side < SIDES; side++) {
        if (evidence_has_signals(residual->sides[side])) {
            search.sightings[side] = sightings_new(arena, residual->sides[side], 0, count);
        }
    }
    return search;
}

bool search_ties(TieSearches *searches, const Residual *residuals, size_t count, size_t output) {
    g_autoptr(Arena) arena = arena_new();
    Search search = search_new(arena, searches, residuals, count, output);
    if (search.budget <= 0) {
        return false;
    }
    Evidence *const *sides = search.residual->sides;
    GArray *empty = arena_array(arena, sizeof(Tie));
    Combination now = {.ties = {sides[OURS]->ties, sides[THEIRS] ? sides[THEIRS]->ties : empty}};
    hash_set_add(searches->dead_ends, key_of(&now));
    explore(&search, &now, &(Combination){.ties = {empty, empty}});
    searches->work += search.work;
    for (size_t side = 0; search.found && side < SIDES && sides[side]; side++) {
        const GArray *ties = search.found->ties[side];
        g_array_set_size(sides[side]->ties, 0);
        g_array_append_vals(sides[side]->ties, ties->data, ties->len);
    }
    return search.found != NULL;
}
