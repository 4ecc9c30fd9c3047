#include "interp/compare/judging/known_ties.h"

#include "interp/compare/judging/tie_set.h"

enum { EVERY_RATE = 0 };

typedef struct {
    Tie tie;
    size_t side;
    int sample_rate;
} Entry;

static bool holds_at(const Entry *entry, int sample_rate) {
    return entry->sample_rate == EVERY_RATE || entry->sample_rate == sample_rate;
}

KnownTies known_ties_new(Arena *arena) {
    return (KnownTies){arena_array(arena, sizeof(Entry)), hash_set_new(arena)};
}

static void list_ties(const KnownTies *known, size_t side, int sample_rate, GArray *ties) {
    for (guint i = 0; i < known->entries->len; i++) {
        const Entry *entry = &g_array_index(known->entries, Entry, i);
        if (entry->side == side && holds_at(entry, sample_rate)) {
            g_array_append_val(ties, entry->tie);
        }
    }
}

uint64_t known_ties_key(const KnownTies *known, int sample_rate) {
    uint64_t key = 0;
    for (size_t side = 0; side < SIDES; side++) {
        g_autoptr(GArray) ties = g_array_new(false, false, sizeof(Tie));
        list_ties(known, side, sample_rate, ties);
        key += ties_key(ties, side);
    }
    return key;
}

void known_ties_apply(const KnownTies *known, Evidence *const *sides) {
    for (size_t side = 0; side < SIDES && sides[side]; side++) {
        list_ties(known, side, sides[OURS]->playback->sample_rate, sides[side]->ties);
        if (sides[side]->ties->len) {
            evidence_restart(sides[side]);
        }
    }
}

// Only one side moves, so a tie that holds at every rate leaves the other side none.
static void add_entry(GArray *entries, Entry entry) {
    for (guint i = entries->len; entry.sample_rate == EVERY_RATE && i-- > 0;) {
        if (g_array_index(entries, Entry, i).side != entry.side) {
            g_array_remove_index(entries, i);
        }
    }
    g_array_append_val(entries, entry);
}

void known_ties_update(KnownTies *known, Evidence *const *sides) {
    int sample_rate = sides[OURS]->playback->sample_rate;
    for (guint i = known->entries->len; i-- > 0;) {
        if (holds_at(&g_array_index(known->entries, Entry, i), sample_rate)) {
            g_array_remove_index(known->entries, i);
        }
    }
    for (size_t side = 0; side < SIDES && sides[side]; side++) {
        for (guint i = 0; i < sides[side]->ties->len; i++) {
            Tie tie = g_array_index(sides[side]->ties, Tie, i);
            const Node *node = graph_node(sides[side]->playback->program->graph, tie.node);
            if (node_is_constant(node)) {
                add_entry(known->entries,
                          (Entry){tie, side,
                                  node->constancy == CONSTANCY_LITERAL ? EVERY_RATE : sample_rate});
            }
        }
    }
}
