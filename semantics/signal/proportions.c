#include "semantics/signal/proportions.h"

// Small trees hang under large ones, so every path is logarithmic.
typedef struct {
    Unknown parent;
    uint32_t size;
    mpq_srcptr ratio;
} Link;

static Link *link_of(const Proportions *proportions, Unknown unknown) {
    return &g_array_index(proportions->links, Link, unknown);
}

Unknown proportions_add(Proportions *proportions) {
    Link link = {proportions->links->len, 1, proportions->pool->one};
    g_array_append_val(proportions->links, link);
    return link.parent;
}

Proportions proportions_new(Arena *arena, RatePool *pool, uint32_t count) {
    Proportions proportions = {pool, arena_array(arena, sizeof(Link))};
    while (proportions.links->len < count) {
        proportions_add(&proportions);
    }
    return proportions;
}

Relative proportions_find(const Proportions *proportions, Unknown unknown) {
    Relative found = {unknown, proportions->pool->one};
    for (const Link *link; (link = link_of(proportions, found.root))->parent != found.root;) {
        found = (Relative){link->parent, rate_times(proportions->pool, found.ratio, link->ratio)};
    }
    return found;
}

bool proportions_relate(Proportions *proportions, Unknown f, mpq_srcptr ratio, Unknown g) {
    Relative a = proportions_find(proportions, f);
    Relative b = proportions_find(proportions, g);
    b.ratio = rate_times(proportions->pool, b.ratio, ratio);
    if (a.root == b.root) {
        return a.ratio == b.ratio;
    }
    bool swap = link_of(proportions, a.root)->size > link_of(proportions, b.root)->size;
    Relative child = swap ? b : a;
    Relative parent = swap ? a : b;
    Link *link = link_of(proportions, child.root);
    link_of(proportions, parent.root)->size += link->size;
    link->parent = parent.root;
    link->ratio = rate_over(proportions->pool, parent.ratio, child.ratio);
    return true;
}
