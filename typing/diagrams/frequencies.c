#include "typing/diagrams/frequencies.h"

// A variable is `ratio` times its parent. Small trees hang under large ones, so all are shallow.
typedef struct {
    Frequency parent;
    uint32_t size;
    mpq_srcptr ratio;
} Link;

Frequencies frequencies_new(Arena *arena) {
    return (Frequencies){arena, arena_array(arena, sizeof(Link)), rational_of(arena, 1, 1)};
}

static Link *link_of(const Frequencies *frequencies, Frequency f) {
    return &g_array_index(frequencies->links, Link, f);
}

Frequency frequency_new(Frequencies *frequencies) {
    Link link = {frequencies->links->len, 1, frequencies->one};
    g_array_append_val(frequencies->links, link);
    return link.parent;
}

// Nearly every ratio is 1, and costs nothing.
static mpq_srcptr combine(Frequencies *frequencies,
                          void (*operation)(mpq_ptr, mpq_srcptr, mpq_srcptr), mpq_srcptr a,
                          mpq_srcptr b) {
    if (b == frequencies->one) {
        return a;
    }
    mpq_ptr result = rational_new(frequencies->arena);
    operation(result, a, b);
    return mpq_equal(result, frequencies->one) ? frequencies->one : result;
}

// f, as a multiple of its root.
static Link resolve(Frequencies *frequencies, Frequency f) {
    Link found = {f, 0, frequencies->one};
    for (const Link *link; (link = link_of(frequencies, found.parent))->parent != found.parent;) {
        found.ratio = combine(frequencies, mpq_mul, found.ratio, link->ratio);
        found.parent = link->parent;
    }
    found.size = link_of(frequencies, found.parent)->size;
    return found;
}

bool frequencies_relate(Frequencies *frequencies, Frequency f, mpq_srcptr ratio, Frequency g) {
    Link a = resolve(frequencies, f);
    Link b = resolve(frequencies, g);
    b.ratio = combine(frequencies, mpq_mul, b.ratio, ratio);
    if (a.parent == b.parent) {
        return mpq_equal(a.ratio, b.ratio);
    }
    Link small = a.size < b.size ? a : b;
    Link large = a.size < b.size ? b : a;
    *link_of(frequencies, small.parent) =
        (Link){large.parent, small.size, combine(frequencies, mpq_div, large.ratio, small.ratio)};
    link_of(frequencies, large.parent)->size += small.size;
    return true;
}

const Proportion *frequencies_among(Frequencies *frequencies, const Frequency *list,
                                    uint32_t count) {
    Proportion *proportions = ARENA_NEW(frequencies->arena, Proportion, count);
    g_autoptr(GHashTable) leaders = g_hash_table_new(NULL, NULL); // root to position + 1
    for (uint32_t i = 0; i < count; i++) {
        Link own = resolve(frequencies, list[i]);
        void *root = GUINT_TO_POINTER(own.parent);
        if (!g_hash_table_contains(leaders, root)) {
            g_hash_table_insert(leaders, root, GUINT_TO_POINTER(i + 1));
        }
        uint32_t leader = GPOINTER_TO_UINT(g_hash_table_lookup(leaders, root)) - 1;
        mpq_srcptr leading = resolve(frequencies, list[leader]).ratio;
        proportions[i] = (Proportion){leader, combine(frequencies, mpq_div, own.ratio, leading)};
    }
    return proportions;
}
