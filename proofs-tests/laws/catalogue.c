#include "proofs-tests/laws/catalogue.h"

static const Law *const GROUPS[] = {CLOCK_LAWS,     ONDEMAND_LAWS, SIGNAL_LAWS,    TYPE_LAWS,
                                    STABILITY_LAWS, EQUALITY_LAWS, CONTRACT_LAWS,  ENVIRONMENT_LAWS,
                                    RATE_LAWS,      DIAGRAM_LAWS,  IMPEDANCE_LAWS, ENGINE_LAWS,
                                    MMM_LAWS};

GPtrArray *all_laws(Arena *arena) {
    GPtrArray *laws = arena_pointers(arena);
    for (size_t i = 0; i < G_N_ELEMENTS(GROUPS); i++) {
        for (const Law *law = GROUPS[i]; law->name; law++) {
            g_ptr_array_add(laws, (Law *)law);
        }
    }
    return laws;
}
