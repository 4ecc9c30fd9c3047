#include "semantics/base/deep_stack.h"

#include <pthread.h>

enum {
    SEGMENT_SIZE = 32 << 20,
    MARGIN = 256 << 10,      // for the frames between two checks
    CALLER_STACK = 512 << 10 // what any thread can be trusted to have left
};

typedef struct {
    DeepStack *stack;
    void *(*function)(void *);
    void *data;
} Call;

DeepStack deep_stack_new(Context *context) {
    return (DeepStack){context, (uintptr_t)__builtin_frame_address(0) - CALLER_STACK, 0};
}

static void *enter_segment(void *argument) {
    Call *call = argument;
    call->stack->floor = (uintptr_t)__builtin_frame_address(0) - (SEGMENT_SIZE - 2 * MARGIN);
    return call->function(call->data);
}

// A segment is a thread that the caller waits for: unlike makecontext, the sanitizers follow it.
static bool call_on_segment(Call *call, void **result) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, SEGMENT_SIZE);
    pthread_t thread = {0};
    bool started = pthread_create(&thread, &attributes, enter_segment, call) == 0;
    pthread_attr_destroy(&attributes);
    return started && pthread_join(thread, result) == 0;
}

void *deep_stack_extend(DeepStack *stack, Span span, void *(*function)(void *), void *data) {
    DeepStack before = *stack;
    stack->extended += SEGMENT_SIZE;
    Call call = {stack, function, data};
    void *result = NULL;
    bool allowed = stack->extended <= (size_t)context_limit(stack->context, LIMIT_MEMORY);
    if (!(allowed && call_on_segment(&call, &result)) && !context_failed(stack->context)) {
        report_limit(stack->context, LIMIT_MEMORY, span, "the stack that this nesting needs");
    }
    *stack = before;
    return result;
}
