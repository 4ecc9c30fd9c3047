#include "interp/mmm/lower/traps.h"

typedef struct {
    const Life *life;
    Span first, second; // the calls; `second` has no place for a closure that is made anew
} Trap;

struct Traps {
    GArray *found;
    GHashTable *places;
};

Traps *mmm_traps_new(Arena *arena) {
    return ARENA_COPY(arena,
                      (Traps){arena_array(arena, sizeof(Trap)), arena_table(arena, NULL, NULL)});
}

static void add(Traps *traps, Trap trap) {
    gsize place = 2 * (gsize)trap.life->made.start + (trap.second.source != NULL);
    if (g_hash_table_add(traps->places, GSIZE_TO_POINTER(place))) {
        g_array_append_val(traps->found, trap);
    }
}

void mmm_traps_advance(Traps *traps, Life *life, const Region *region, Span call) {
    if (life->made_in_tick) {
        add(traps, (Trap){.life = life, .first = call});
    }
    if (life->advanced && !mmm_region_excludes(life->advanced)) {
        add(traps, (Trap){life, life->advanced_by, call});
    }
    life->advanced = region;
    life->advanced_by = call;
}

// While its maker is still running, such a variable is only a local one that two functions share.
void mmm_traps_assign(Traps *traps, const Life *life, Span call) {
    if (life->made_in_tick && life->is_returned) {
        add(traps, (Trap){.life = life, .first = call});
    }
}

static const char *closure_text(Context *context, const Life *life) {
    const char *name = life->lambda->function->name;
    return name ? arena_printf(context->arena, "this closure of `%s`", name) : "this closure";
}

static void report_reset(Context *context, const Trap *trap) {
    Diagnostic *warning = report(
        context, SEVERITY_WARNING, "state-reset", trap->life->made,
        "%s has state, and is made anew at every tick, so that state starts from zero each time",
        closure_text(context, trap->life));
    add_note(context, warning, trap->first,
             "it is called here; to keep its state, make it once, in a top-level `let`");
}

static void report_shared(Context *context, const Trap *trap) {
    Diagnostic *warning = report(context, SEVERITY_WARNING, "state-shared", trap->life->made,
                                 "%s has one state, which is advanced more than once in a tick",
                                 closure_text(context, trap->life));
    bool one_place = trap->first.start == trap->second.start && trap->first.end == trap->second.end;
    if (!one_place) {
        add_note(context, warning, trap->first, "it is called here");
    }
    add_note(context, warning, trap->second, "%s; for separate states, make a closure for each use",
             one_place ? "it is called repeatedly here" : "and again here");
}

void mmm_traps_report(const Traps *traps, Context *context) {
    for (guint i = 0; i < traps->found->len; i++) {
        const Trap *trap = &g_array_index(traps->found, Trap, i);
        if (trap->second.source) {
            report_shared(context, trap);
        } else if (!trap->life->kept) {
            report_reset(context, trap);
        }
    }
}
