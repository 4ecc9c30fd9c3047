// Undefined operations, and the mark that one leaves on the samples it reaches.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    HAZARD_NONE,
    HAZARD_DIVISION,
    HAZARD_DOMAIN,
    HAZARD_CAST,
    HAZARD_SHIFT,
    HAZARD_DELAY,
    HAZARD_INDEX,       // of a vector
    HAZARD_TABLE_INDEX, // the same code, but the compiler promises this clamp
    HAZARD_COUNT
} Hazard;

// "division-by-zero" and so on.
const char *hazard_code(Hazard hazard);
// What went wrong and what evaluation does about it, for a message.
const char *hazard_effect(Hazard hazard);

// Which undefined operation has reached a number; 0 when none has. A result takes the greatest
// taint among its own and those of the operands that it really reads. So the fields are laid out
// by priority: anything before a table clamp, then the latest tick, then the earliest node.
typedef uint64_t Taint;

enum { TAINT_HAZARD_BITS = 3, TAINT_NODE_BITS = 24, TAINT_TICK_BITS = 36 };
#define TAINT_FIELD(bits) ((UINT64_C(1) << (bits)) - 1)

// `tick` counts the node's own samples.
static inline Taint taint_new(Hazard hazard, uint32_t node, int64_t tick) {
    Taint taint = hazard != HAZARD_TABLE_INDEX;
    taint = taint << TAINT_TICK_BITS | ((uint64_t)tick & TAINT_FIELD(TAINT_TICK_BITS));
    taint = taint << TAINT_NODE_BITS | (~node & TAINT_FIELD(TAINT_NODE_BITS));
    return taint << TAINT_HAZARD_BITS | hazard;
}

static inline Taint taint_merge(Taint a, Taint b) {
    return a > b ? a : b;
}

static inline Hazard taint_hazard(Taint taint) {
    return (Hazard)(taint & TAINT_FIELD(TAINT_HAZARD_BITS));
}

static inline uint32_t taint_node(Taint taint) {
    return (uint32_t)(~taint >> TAINT_HAZARD_BITS & TAINT_FIELD(TAINT_NODE_BITS));
}

static inline int64_t taint_tick(Taint taint) {
    return (int64_t)(taint >> (TAINT_HAZARD_BITS + TAINT_NODE_BITS) & TAINT_FIELD(TAINT_TICK_BITS));
}

// Whether a compiler is free to give another value.
static inline bool taint_excuses(Taint taint) {
    return taint && taint_hazard(taint) != HAZARD_TABLE_INDEX;
}
