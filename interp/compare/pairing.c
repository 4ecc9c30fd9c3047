#include "interp/compare/pairing.h"

#include "interp/compare/control_names.h"
#include "semantics/base/number_text.h"

#include <string.h>

enum { SIDES = 2, MOST_LISTED = 6 };

typedef enum { UNSETTLED, BY_USER, BY_PATH, BY_RANGE, BY_TAIL } Ground;

typedef struct Entry {
    const Control *control;
    const char *path; // without what a compiler adds to it
    const char *key;  // in the present round; NULL if it takes no part
    Ground ground;
    struct Entry *partner; // or NULL
} Entry;

typedef struct {
    Arena *arena;
    const ControlSide *sides;
    bool has_code;
    GArray *all; // of Entry: the first side's, then the second's
    size_t our_count;
    GHashTable *written; // for plain_path
} Matcher;

static Entry *entry_at(const Matcher *matcher, size_t index) {
    return &g_array_index(matcher->all, Entry, index);
}

static size_t side_of(const Matcher *matcher, const Entry *entry) {
    return entry >= entry_at(matcher, matcher->our_count);
}

static size_t index_of(const Matcher *matcher, const Entry *entry) {
    return (size_t)(entry - entry_at(matcher, side_of(matcher, entry) * matcher->our_count));
}

static Entry *end_of(const Matcher *matcher) {
    return entry_at(matcher, matcher->all->len);
}

static void join(Entry *ours, Entry *theirs, Ground ground) {
    ours->ground = theirs->ground = ground;
    ours->partner = theirs;
    theirs->partner = ours;
}

// ---- Spellings

// A compiler has its own ways with blanks, and a slash in the outermost label comes to us as `_`.
static const char *loosely(Arena *arena, const char *path) {
    GString *loose = arena_string(arena);
    for (; *path; path++) {
        if (!g_ascii_isspace(*path)) {
            g_string_append_c(loose, *path == '/' ? '_' : *path);
        }
    }
    return loose->str;
}

// Compiled code tells its ranges as floats.
static const char *range_text(const Matcher *matcher, const Control *control, bool is_rounded) {
    Precision precision = is_rounded ? PRECISION_SINGLE : PRECISION_DOUBLE;
    return arena_printf(matcher->arena, "%s in [%s, %s]",
                        number_text(round_to(precision, control->init) + 0.0).text,
                        number_text(round_to(precision, control->min) + 0.0).text,
                        number_text(round_to(precision, control->max) + 0.0).text);
}

static const char *range_key(const Matcher *matcher, const Entry *entry) {
    return range_text(matcher, entry->control, matcher->has_code);
}

typedef enum { WITH_WIDGET, WITH_RANGE, ALONE } Detail;

static const char *key_with(const Matcher *matcher, const Entry *entry, const char *path,
                            Detail detail) {
    const Control *control = entry->control;
    return arena_printf(matcher->arena, "%s\n%s %d %a", path,
                        detail == ALONE ? "" : range_key(matcher, entry),
                        detail == WITH_WIDGET ? (int)control->widget : 0,
                        detail == WITH_WIDGET ? (float)control->step : 0.0);
}

// ---- Rounds

typedef struct {
    GPtrArray *unsettled[SIDES]; // of Entry
    size_t counts[SIDES];        // with the settled ones
} Bucket;

static GHashTable *buckets_by_key(const Matcher *matcher) {
    Arena *arena = matcher->arena;
    GHashTable *buckets = arena_table(arena, g_str_hash, g_str_equal);
    for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
        if (!entry->key) {
            continue;
        }
        Bucket *bucket = g_hash_table_lookup(buckets, entry->key);
        if (!bucket) {
            bucket = ARENA_NEW(arena, Bucket, 1);
            *bucket = (Bucket){.unsettled = {arena_pointers(arena), arena_pointers(arena)}};
            g_hash_table_insert(buckets, (char *)entry->key, bucket);
        }
        bucket->counts[side_of(matcher, entry)]++;
        if (!entry->ground) {
            g_ptr_array_add(bucket->unsettled[side_of(matcher, entry)], entry);
        }
    }
    return buckets;
}

// Pairs where a key is left to one control of each side. A tail must be that of no other control,
// unless it is a whole path.
static void pair_by_key(const Matcher *matcher, Ground ground) {
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, buckets_by_key(matcher));
    for (void *value = NULL; g_hash_table_iter_next(&iterator, NULL, &value);) {
        const Bucket *bucket = value;
        if (bucket->unsettled[0]->len == 1 && bucket->unsettled[1]->len == 1) {
            Entry *ours = bucket->unsettled[0]->pdata[0];
            Entry *theirs = bucket->unsettled[1]->pdata[0];
            if (ground != BY_TAIL || bucket->counts[0] + bucket->counts[1] == 2 ||
                ours->key == ours->path || theirs->key == theirs->path) {
                join(ours, theirs, ground);
            }
        }
    }
}

// Controls that share a path are told apart by their ranges, kinds and steps.
static void pair_by_path(const Matcher *matcher, bool is_loose) {
    static const Detail ORDER[] = {ALONE, WITH_WIDGET, WITH_RANGE, ALONE};
    for (size_t round = 0; round < G_N_ELEMENTS(ORDER); round++) {
        for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
            entry->key = entry->ground ? NULL
                                       : key_with(matcher, entry,
                                                  is_loose ? loosely(matcher->arena, entry->path)
                                                           : entry->path,
                                                  ORDER[round]);
        }
        pair_by_key(matcher, round ? BY_RANGE : BY_PATH);
    }
}

// In a run, controls of one path, kind and range always have one value. So it makes no difference
// which of them leads which control of that path on the other side, as long as each has a leader.
static void pair_interchangeable(const Matcher *matcher) {
    for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
        entry->key = matcher->has_code ? loosely(matcher->arena, entry->path) : entry->path;
    }
    GHashTableIter iterator;
    g_hash_table_iter_init(&iterator, buckets_by_key(matcher));
    for (void *value = NULL; g_hash_table_iter_next(&iterator, NULL, &value);) {
        const GPtrArray *ours = ((const Bucket *)value)->unsettled[0];
        const GPtrArray *theirs = ((const Bucket *)value)->unsettled[1];
        bool are_alike = theirs->len <= ours->len;
        for (guint i = 1; are_alike && i < ours->len; i++) {
            const Control *a = ((const Entry *)ours->pdata[0])->control;
            const Control *b = ((const Entry *)ours->pdata[i])->control;
            are_alike = g_str_equal(a->path, b->path) && a->widget == b->widget &&
                        a->init == b->init && a->min == b->min && a->max == b->max;
        }
        for (guint i = 0; are_alike && i < theirs->len; i++) {
            join(ours->pdata[i], theirs->pdata[i], BY_PATH);
        }
    }
}

// The last `depth` labels, or NULL if there are fewer. An empty label alone says nothing.
static const char *tail_of(const char *path, size_t depth) {
    for (const char *at = path + strlen(path); at > path;) {
        if (*--at == '/' && --depth == 0) {
            return at[1] ? at : NULL;
        }
    }
    return NULL;
}

static void pair_by_tail(const Matcher *matcher) {
    size_t deepest[SIDES] = {0};
    for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
        size_t depth = 0;
        for (const char *at = entry->path; !entry->ground && *at; at++) {
            depth += *at == '/';
        }
        deepest[side_of(matcher, entry)] = MAX(deepest[side_of(matcher, entry)], depth);
    }
    for (size_t depth = MIN(deepest[0], deepest[1]); depth > 0; depth--) {
        for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
            entry->key = tail_of(entry->path, depth);
        }
        pair_by_key(matcher, BY_TAIL);
    }
}

// ---- The outermost group

static void spell_paths(const Matcher *matcher, bool drops_root) {
    for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
        const char *path = entry->control->path;
        bool is_below = drops_root && matcher->sides[side_of(matcher, entry)].is_code && *path &&
                        strchr(path + 1, '/');
        path = is_below ? strchr(path + 1, '/') : path;
        entry->path = matcher->has_code ? plain_path(matcher->arena, path, matcher->written) : path;
    }
}

// How many controls then have a likeness on the other side: in the path, and in the range too.
static size_t likenesses(const Matcher *matcher, bool drops_root) {
    spell_paths(matcher, drops_root);
    size_t count = 0;
    for (Detail detail = WITH_RANGE; detail <= ALONE; detail++) {
        for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
            entry->key = entry->ground ? NULL
                                       : key_with(matcher, entry,
                                                  loosely(matcher->arena, entry->path), detail);
        }
        GHashTable *buckets = buckets_by_key(matcher);
        for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
            const Bucket *bucket = entry->key ? g_hash_table_lookup(buckets, entry->key) : NULL;
            count += bucket && bucket->counts[0] && bucket->counts[1];
        }
    }
    return count;
}

// A compiler puts the program's name before all paths or before none, and the name may be that of a
// group too. Returns false if both readings fit as well.
static bool settle_root(const Matcher *matcher) {
    bool may_have_root = matcher->sides[0].is_code != matcher->sides[1].is_code;
    for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
        const char *path = entry->control->path;
        may_have_root &= !matcher->sides[side_of(matcher, entry)].is_code ||
                         !(g_str_has_prefix(path, "/0x00/") || g_str_has_prefix(path, "//"));
    }
    size_t with = may_have_root ? likenesses(matcher, false) : 0;
    size_t without = may_have_root ? likenesses(matcher, true) : 0;
    spell_paths(matcher, may_have_root && without >= with);
    return with != without || with == 0;
}

// ---- What the user says

static bool pair_as_given(const Matcher *matcher, Context *context, const char *text) {
    size_t indexes[SIDES];
    if (!read_control_pair(context, matcher->sides, text, indexes)) {
        return false;
    }
    Entry *named[SIDES] = {NULL};
    for (size_t side = 0; side < SIDES; side++) {
        if (indexes[side] != NO_PARTNER) {
            named[side] = entry_at(matcher, side * matcher->our_count + indexes[side]);
            if (named[side]->ground) {
                return report_usage(context, "--pair %s: another --pair has named %s of %s", text,
                                    named[side]->control->path, matcher->sides[side].name);
            }
            named[side]->ground = BY_USER;
        }
    }
    if (named[0] && named[1]) {
        join(named[0], named[1], BY_USER);
    }
    return true;
}

// ---- The result

static const char *name_of(const Matcher *matcher, const Entry *entry) {
    return control_name(matcher->arena, matcher->sides[side_of(matcher, entry)].controls,
                        index_of(matcher, entry));
}

// What is left on both sides of two programs may have been renamed. A compiler renames nothing, so
// there only a control of the same label or range could be meant.
static bool *find_doubts(const Matcher *matcher) {
    bool *is_in_doubt = ARENA_NEW(matcher->arena, bool, matcher->all->len);
    for (int by_label = 0; by_label < 2; by_label++) {
        for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
            entry->key = entry->ground        ? NULL
                         : !matcher->has_code ? ""
                         : by_label           ? tail_of(entry->path, 1)
                                              : range_key(matcher, entry);
        }
        GHashTable *buckets = buckets_by_key(matcher);
        for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
            const Bucket *bucket = entry->key ? g_hash_table_lookup(buckets, entry->key) : NULL;
            is_in_doubt[entry - entry_at(matcher, 0)] |=
                bucket && bucket->counts[0] && bucket->counts[1];
        }
    }
    return is_in_doubt;
}

static const char *doubt_text(const Matcher *matcher, const bool *is_in_doubt) {
    GString *lists[] = {arena_string(matcher->arena), arena_string(matcher->arena)};
    size_t counts[SIDES] = {0};
    for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
        size_t side = side_of(matcher, entry);
        if (is_in_doubt[entry - entry_at(matcher, 0)] && counts[side]++ <= MOST_LISTED) {
            g_string_append_printf(lists[side], "%s%s", counts[side] > 1 ? ", " : "",
                                   counts[side] > MOST_LISTED ? "..." : name_of(matcher, entry));
        }
    }
    return !counts[0] ? NULL
                      : arena_printf(matcher->arena,
                                     "it would be a guess which controls correspond: %s has %s, "
                                     "and %s has %s\nsay so with --pair NAME=OTHER, or with --pair "
                                     "NAME= if a control has no partner",
                                     matcher->sides[0].name, lists[0]->str, matcher->sides[1].name,
                                     lists[1]->str);
}

static void add_remark(GArray *remarks, const Entry *entry, const char *message) {
    g_array_append_vals(remarks, &(Remark){entry->control->origin, message}, 1);
}

static void remark_on_pair(const Matcher *matcher, const Entry *ours, GArray *remarks) {
    static const char *const GROUNDS[] = {[BY_USER] = "as --pair says",
                                          [BY_RANGE] = "by range among those of one path",
                                          [BY_TAIL] = "by the tail of its path"};
    const Entry *theirs = ours->partner;
    const ControlSide *sides = matcher->sides;
    if (ours->ground != BY_PATH) {
        add_remark(remarks, ours,
                   arena_printf(matcher->arena, "the control %s is paired with %s of %s, %s",
                                name_of(matcher, ours), name_of(matcher, theirs), sides[1].name,
                                GROUNDS[ours->ground]));
    }
    if (!g_str_equal(range_key(matcher, ours), range_key(matcher, theirs))) {
        add_remark(remarks, ours,
                   arena_printf(matcher->arena, "the control %s is %s in %s, but %s in %s",
                                name_of(matcher, ours), range_text(matcher, ours->control, false),
                                sides[0].name, range_text(matcher, theirs->control, false),
                                sides[1].name));
    }
}

// A compiler drops a control that it finds to have no effect, which is worth no remark.
static GArray *remarks_of(const Matcher *matcher, const bool *is_in_doubt, PairingUse use) {
    GArray *remarks = arena_array(matcher->arena, sizeof(Remark));
    for (Entry *entry = entry_at(matcher, 0); entry < end_of(matcher); entry++) {
        size_t side = side_of(matcher, entry);
        bool is_alone = !entry->partner && !is_in_doubt[entry - entry_at(matcher, 0)];
        if (entry->partner && side == 0) {
            remark_on_pair(matcher, entry, remarks);
        } else if (is_alone && (matcher->sides[side].is_code || !matcher->has_code)) {
            add_remark(
                remarks, entry,
                arena_printf(matcher->arena, "only %s has the control %s%s",
                             matcher->sides[side].name, name_of(matcher, entry),
                             side && use == PAIRING_FOR_RUNS ? ", so it keeps its default" : ""));
        }
    }
    return remarks;
}

static Matcher matcher_new(Arena *arena, const ControlSide sides[2]) {
    // With room for one, the array has an address even if there are no controls.
    GArray *all = g_array_sized_new(false, false, sizeof(Entry), 1);
    GHashTable *written = arena_table(arena, g_str_hash, g_str_equal);
    for (size_t side = 0; side < SIDES; side++) {
        for (guint i = 0; i < sides[side].controls->len; i++) {
            Entry entry = {.control = &g_array_index(sides[side].controls, Control, i)};
            g_array_append_val(all, entry);
            if (!sides[side].is_code) {
                note_written_labels(arena, entry.control->path, written);
            }
        }
    }
    return (Matcher){arena,
                     sides,
                     sides[0].is_code || sides[1].is_code,
                     arena_own(arena, all, (GDestroyNotify)g_array_unref),
                     sides[0].controls->len,
                     written};
}

const Pairing *pair_controls(Arena *arena, Context *context, const ControlSide sides[2],
                             const char *const *given, PairingUse use) {
    g_autoptr(Arena) scratch = arena_new();
    Matcher matcher = matcher_new(scratch, sides);
    for (; given && *given; given++) {
        if (!pair_as_given(&matcher, context, *given)) {
            return NULL;
        }
    }
    if (settle_root(&matcher)) {
        pair_by_path(&matcher, false);
        if (matcher.has_code) {
            pair_by_path(&matcher, true);
        }
        if (use == PAIRING_FOR_RUNS) {
            pair_interchangeable(&matcher);
        }
        pair_by_tail(&matcher);
    }
    matcher.arena = arena;
    Pairing pairing = {.partners = ARENA_NEW(arena, size_t, matcher.our_count),
                       .is_given = ARENA_NEW(arena, bool, matcher.our_count),
                       .is_in_doubt = find_doubts(&matcher)};
    for (size_t i = 0; i < matcher.our_count; i++) {
        const Entry *partner = entry_at(&matcher, i)->partner;
        pairing.partners[i] = partner ? index_of(&matcher, partner) : NO_PARTNER;
        pairing.is_given[i] = partner && partner->ground == BY_USER;
    }
    pairing.doubt = doubt_text(&matcher, pairing.is_in_doubt);
    pairing.remarks = remarks_of(&matcher, pairing.is_in_doubt, use);
    return ARENA_COPY(arena, pairing);
}

ControlSide controls_of_program(const Program *program) {
    return (ControlSide){program->graph->controls, program->source->path,
                         program->language == LANGUAGE_C};
}
