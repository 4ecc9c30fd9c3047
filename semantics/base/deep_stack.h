// Lets parsers and expanders recurse as deeply as their limits allow, whatever the caller's stack.
//
//     if (deep_stack_is_low(stack)) {
//         return deep_stack_extend(stack, span, this_function_again, &arguments);
//     }
#pragma once

#include "semantics/base/context.h"

typedef struct {
    Context *context;
    uintptr_t floor; // frames below this address belong on a new segment
    size_t extended; // bytes in the segments now in use
} DeepStack;

// For use on the calling thread.
DeepStack deep_stack_new(Context *context);

static inline bool deep_stack_is_low(const DeepStack *stack) {
    return (uintptr_t)__builtin_frame_address(0) < stack->floor;
}

// Returns function(data), called on a new segment. Segments count against the memory limit: past
// it, this reports an error at `span` and returns NULL without the call.
void *deep_stack_extend(DeepStack *stack, Span span, void *(*function)(void *), void *data);
