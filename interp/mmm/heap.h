// The values of a running program, and their memory. It is collected between ticks, when all that
// is alive can be reached from the globals and from `dsp`.
#pragma once

#include "semantics/mmm/syntax.h"
#include "semantics/signal/hazard.h"

typedef enum {
    VALUE_ZERO, // state before time 0: the number 0, or a tuple of zeros of any shape
    VALUE_NUMBER,
    VALUE_CODE,
    VALUE_PROTOTYPE, // of the VM: the index of a function
    // These four are objects.
    VALUE_TUPLE,   // its elements; unit has no object
    VALUE_CLOSURE, // what it captured, then its state
    VALUE_CELL,    // a variable that closures share
    VALUE_STATE,
} ValueKind;

typedef struct Object Object;

typedef struct {
    ValueKind kind;
    Taint taint;
    union {
        double number;
        Term *code;
        uint32_t prototype;
        Object *object;
    };
} Value;

struct Object {
    Object *next; // in the heap
    size_t count;
    bool marked;
    union {
        const void *function; // of a closure: its lambda, or its Prototype in the VM
        size_t position;      // of a delay line's next value, or of an open upvalue's register
    };
    Value values[];
};

typedef struct {
    Object *objects;
    size_t bytes;
    size_t bytes_kept; // by the last collection
} Heap;

// What an object of `count` values adds to `bytes`.
static inline size_t object_bytes(size_t count) {
    return sizeof(Object) + count * sizeof(Value);
}

// Its values are VALUE_ZERO. Returns NULL when the system has no memory for it.
Object *mmm_heap_add(Heap *heap, size_t count);
// Frees what the roots do not reach, cycles included, once enough is new to be worth the work.
void mmm_heap_collect(Heap *heap, Object *const *roots, size_t root_count);
void mmm_heap_clear(Heap *heap);

static inline Value value_of_number(double number, Taint taint) {
    return (Value){VALUE_NUMBER, taint, .number = number};
}

static inline Value value_of_object(ValueKind kind, Object *object) {
    return (Value){kind, 0, .object = object};
}

static inline Value value_tainted(Value value, Taint taint) {
    value.taint = taint_merge(value.taint, taint);
    return value;
}

static inline Value value_element(Value tuple, size_t index) {
    return tuple.kind == VALUE_ZERO ? tuple
                                    : value_tainted(tuple.object->values[index], tuple.taint);
}
