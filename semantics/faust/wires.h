// Room for the values on the wires between two boxes, or for any other list that one function
// needs: in that function's frame when they are few.
//
//     g_auto(Wires) room = {0};
//     NodeId *between = WIRES(&room, NodeId, count);
#pragma once

#include <glib.h>

typedef struct {
    double few[6];
    void *many;
} Wires;

// Zeroed. Call it once for each Wires.
void *wires_reserve(Wires *wires, size_t size) __attribute__((returns_nonnull));

static inline void wires_clear(Wires *wires) {
    g_free(wires->many);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Wires, wires_clear)

#define WIRES(wires, Type, count) ((Type *)wires_reserve((wires), sizeof(Type) * (size_t)(count)))

// Moving this many values counts as one step.
enum { WIRES_PER_STEP = 16 };
