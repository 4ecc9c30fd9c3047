#include "typing/invariants/chains.h"

#include "typing/invariants/gains.h"

enum { MOST_MEMBERS = 2000, MOST_ENTRIES = 32, MOST_REGION = 96, STEPS_PER_WORK = 4 };

// Nodes that read nothing else of the loop but `entry`, and of which it reads only the exit. All
// are indices of members.
typedef struct {
    size_t entry;
    size_t *nodes; // the exit first
    size_t count;
    size_t entry_reads, exit_reads; // by its own nodes
    const Section *section;
} Region;

typedef struct {
    Algebra algebra;
    const LinearLoop *loop;
    Sections *sections;
    int64_t budget;
    size_t *readers; // how often each node is read in the loop
    size_t *reads;   // the same within a region; zero between uses
} Finder;

static bool goes_on(const Finder *finder) {
    return *finder->algebra.work + sections_work(finder->sections) <= finder->budget &&
           !deadline_has_passed(finder->loop->typing->settings->deadline);
}

static const Node *node_at(const Finder *finder, size_t index) {
    return typing_node(finder->loop->typing, finder->loop->members[index]);
}

// Lists what `exit` reads, nearest first, without going past `entry`. The count is MOST_REGION if
// there is more. Returns whether it is a region.
static bool walk_back(const Finder *finder, size_t exit, Region *region) {
    size_t *reads = finder->reads;
    region->nodes[0] = exit;
    region->count = 1;
    for (size_t next = 0; next < region->count; next++) {
        const Node *node = node_at(finder, region->nodes[next]);
        for (size_t i = 0; i < node->arity && region->count < MOST_REGION; i++) {
            size_t operand = linear_index(finder->loop, node->operands[i]);
            if (operand != NOT_A_MEMBER && reads[operand]++ == 0 && operand != region->entry &&
                operand != exit) {
                region->nodes[region->count++] = operand;
            }
        }
    }
    bool is_region = region->count < MOST_REGION && region->entry != NOT_A_MEMBER;
    region->exit_reads = reads[exit];
    for (size_t i = 0; i < region->count; i++) {
        is_region &= i == 0 || reads[region->nodes[i]] == finder->readers[region->nodes[i]];
        reads[region->nodes[i]] = 0;
    }
    if (region->entry != NOT_A_MEMBER) {
        region->entry_reads = reads[region->entry];
        reads[region->entry] = 0;
    }
    *finder->algebra.work += (int64_t)region->count / STEPS_PER_WORK;
    return is_region;
}

static int by_size(const void *left, const void *right) {
    size_t a = ((const Region *)left)->count;
    size_t b = ((const Region *)right)->count;
    return (a > b) - (a < b);
}

static GArray *all_regions(const Finder *finder) {
    GArray *regions = arena_array(finder->algebra.arena, sizeof(Region));
    for (size_t exit = 0; exit < finder->loop->size && goes_on(finder); exit++) {
        size_t lists[2][MOST_REGION];
        Region near = {.entry = NOT_A_MEMBER, .nodes = lists[0]};
        walk_back(finder, exit, &near);
        for (size_t i = 1; i < MIN(near.count, MOST_ENTRIES); i++) {
            Region region = {.entry = near.nodes[i], .nodes = lists[1]};
            if (walk_back(finder, exit, &region)) {
                region.nodes =
                    arena_copy(finder->algebra.arena, lists[1], region.count * sizeof(size_t));
                g_array_append_val(regions, region);
            }
        }
    }
    g_array_sort(regions, by_size);
    return regions;
}

// One that is only smaller ones in series has no node of its own. It must hold all or none of each.
static bool adds_to(const Region *region, const Region *const *owners) {
    size_t own = 0;
    size_t held = 0;
    for (size_t i = 0; i < region->count; i++) {
        const Region *owner = owners[region->nodes[i]];
        own += !owner;
        held += owner && owner->nodes[0] == region->nodes[i] ? owner->count : 0;
        if (owner && owner == owners[region->entry]) {
            return false;
        }
    }
    return own > 0 && own + held == region->count;
}

// The largest regions that cannot be split into a series, and that are stable filters.
static GPtrArray *filter_regions(const Finder *finder) {
    Arena *arena = finder->algebra.arena;
    const GArray *regions = all_regions(finder);
    const Region **owners = ARENA_NEW(arena, const Region *, finder->loop->size);
    for (guint i = 0; i < regions->len && goes_on(finder); i++) {
        Region *region = &g_array_index(regions, Region, i);
        if (adds_to(region, owners)) {
            region->section = section_new(finder->sections, finder->loop->members[region->entry],
                                          finder->loop->members[region->nodes[0]]);
        }
        for (size_t j = 0; region->section && j < region->count; j++) {
            owners[region->nodes[j]] = region;
        }
    }
    GPtrArray *outermost = arena_pointers(arena);
    for (guint i = regions->len; i-- > 0;) {
        Region *region = &g_array_index(regions, Region, i);
        if (owners[region->nodes[0]] == region) {
            g_ptr_array_add(outermost, region);
        }
    }
    return outermost;
}

static bool has_state(const Section *section) {
    return section->loop->head_count > 1;
}

// Takes two links as one if that lowers their gain, as when the zero of one cancels the pole of the
// other. A mere factor is taken in anyway, so that it does not keep two such apart.
static bool join(const Finder *finder, GArray *chain, guint first) {
    Link *pair = &g_array_index(chain, Link, first);
    if (!goes_on(finder) || pair[0].section->transfer_count + pair[1].section->transfer_count > 2) {
        return false;
    }
    const Section *section =
        section_new(finder->sections, pair[0].section->entry, pair[1].section->exit);
    if (!section) {
        return false;
    }
    Link joined = guess_gains(&finder->algebra, finder->sections, section);
    double apart[BANDS];
    for (size_t band = 0; band < BANDS; band++) {
        apart[band] = pair[0].gains[band] * pair[1].gains[band];
    }
    if (has_state(pair[0].section) && has_state(pair[1].section) &&
        !(greatest_gain(joined.gains) < 0.999 * greatest_gain(apart))) {
        return false;
    }
    pair[0] = joined;
    g_array_remove_index(chain, first + 1);
    return true;
}

static void join_those_that_amplify(const Finder *finder, GArray *chain) {
    for (guint i = 0; i < chain->len;) {
        bool amplifies = greatest_gain(g_array_index(chain, Link, i).gains) > 1.0001;
        if (amplifies && i > 0 && join(finder, chain, i - 1)) {
            i--;
        } else if (!amplifies || i + 1 == chain->len || !join(finder, chain, i)) {
            i++;
        }
    }
}

// `next` has, by node, the region that alone reads it. NULL if the chain has no state.
static GArray *take_chain(const Finder *finder, Region *region, Region *const *next) {
    GArray *chain = arena_array(finder->algebra.arena, sizeof(Link));
    bool is_filter = false;
    for (; region && region->section && goes_on(finder); region = next[region->nodes[0]]) {
        Link link = guess_gains(&finder->algebra, finder->sections, region->section);
        g_array_append_val(chain, link);
        is_filter |= has_state(region->section);
        region->section = NULL;
    }
    if (is_filter) {
        join_those_that_amplify(finder, chain);
    }
    return is_filter ? chain : NULL;
}

static bool has_long_delay(const LinearLoop *loop) {
    bool has_one = false;
    for (size_t i = 0; i < loop->head_count; i++) {
        has_one |= !delay_is_short(linear_delay(loop, loop->typing->intervals, i));
    }
    return has_one;
}

GPtrArray *guess_chains(Algebra algebra, const LinearLoop *loop, Sections *sections,
                        int64_t budget) {
    Arena *arena = algebra.arena;
    GPtrArray *chains = arena_pointers(arena);
    size_t size = loop->size;
    if (!loop->is_plain || size > MOST_MEMBERS || !has_long_delay(loop)) {
        return chains;
    }
    Finder finder = {algebra,
                     loop,
                     sections,
                     budget,
                     ARENA_NEW(arena, size_t, size),
                     ARENA_NEW(arena, size_t, size)};
    for (size_t i = 0; i < size; i++) {
        const Node *node = node_at(&finder, i);
        for (size_t j = 0; j < node->arity; j++) {
            size_t operand = linear_index(loop, node->operands[j]);
            if (operand != NOT_A_MEMBER) {
                finder.readers[operand]++;
            }
        }
    }
    const GPtrArray *regions = filter_regions(&finder);
    Region **ending = ARENA_NEW(arena, Region *, size);
    Region **next = ARENA_NEW(arena, Region *, size);
    for (guint i = 0; i < regions->len; i++) {
        ending[((Region *)regions->pdata[i])->nodes[0]] = regions->pdata[i];
    }
    for (guint i = 0; i < regions->len; i++) {
        Region *region = regions->pdata[i];
        const Region *before = ending[region->entry];
        if (before && before->exit_reads + region->entry_reads == finder.readers[region->entry]) {
            next[region->entry] = region;
        }
    }
    // First the chains that have a start. A ring is then opened at a plain delay if it has one,
    // since nothing is lost by not joining that to its neighbour.
    for (guint i = 0; i < 3 * regions->len; i++) {
        Region *region = regions->pdata[i % regions->len];
        bool starts[] = {next[region->entry] != region,
                         region->count == 1 && region->nodes[0] < loop->head_count, true};
        GArray *chain = starts[i / regions->len] ? take_chain(&finder, region, next) : NULL;
        if (chain) {
            g_ptr_array_add(chains, chain);
        }
    }
    return chains;
}
