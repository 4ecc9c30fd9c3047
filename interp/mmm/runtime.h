// What the big-step rules and the VM both stand on: memory, time, and arithmetic.
#pragma once

#include "interp/mmm/budget.h"
#include "interp/mmm/heap.h"
#include "semantics/mmm/resolve.h"

typedef struct {
    const Module *module;
    Budget budget;
    Heap heap;
    size_t frame_bytes; // of the calls in progress
    Object *globals;
    int64_t tick;
    double now;
    // For each of the module's partials, the node that its taints name; NULL to name its index.
    const uint32_t *blame;
} Runtime;

// Ready for the top-level statements, unless its budget has failed. Clear its heap afterwards.
Runtime mmm_runtime(const Module *module, const char *phase);

// Whether the memory limit leaves room for `bytes` more; if not, the budget fails.
bool mmm_has_room(Runtime *runtime, size_t bytes, Span span);
// Returns NULL when the budget fails.
Object *mmm_allocate(Runtime *runtime, size_t count, Span span);

// A number of the text or of the settings, in the precision of the run.
Value mmm_constant(const Runtime *runtime, double number);
// The result of a primitive; one with a single operand ignores `b`.
Value mmm_operate(Runtime *runtime, const Term *primitive, Value a, Value b);

// The n of `delay(n, x, t)`.
static inline size_t delay_length(const Term *delay) {
    return (size_t)delay->parts[0]->number;
}

// How many calls back a delay reads: `time`, cut and clamped to [0, length - 1].
static inline size_t delay_age(size_t length, double time) {
    return (size_t)least(greatest(0, time), (double)(length - 1));
}

// An interpreter of a module at the main stage. Its results mean nothing once the budget has
// failed.
typedef struct Machine Machine;
struct Machine {
    Runtime runtime;
    // Runs the top-level statements, and gives `dsp` as a closure.
    Value (*start)(Machine *machine);
    Value (*apply)(Machine *machine, Value closure, const Value *arguments);
};
