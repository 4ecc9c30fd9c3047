#include "interp/stimulus.h"

#include "semantics/base/number_text.h"

#include <inttypes.h>

typedef struct {
    const double *values;
    size_t count, next;
    bool cycles;
} SampleList;

static bool read_list(void *state, size_t count, double *samples) {
    SampleList *list = state;
    for (size_t i = 0; i < count; i++) {
        list->next = list->cycles && list->next == list->count ? 0 : list->next;
        samples[i] = list->next < list->count ? list->values[list->next++] : 0;
    }
    return true;
}

InputFeed feed_of_samples(Arena *arena, const double *samples, size_t count) {
    SampleList list = {samples, count, 0, false};
    return (InputFeed){read_list, arena_copy(arena, &list, sizeof list)};
}

InputFeed feed_of_cycle(Arena *arena, const double *samples, size_t count) {
    SampleList list = {samples, count, 0, true};
    return (InputFeed){read_list, arena_copy(arena, &list, sizeof list)};
}

static bool has_type(const Input *input, double value) {
    return (input->kind == KIND_FLOAT || value == saturate(value)) &&
           (!input->has_range || (input->low <= value && value <= input->high));
}

static bool refuse(const Graph *graph, const Input *input, int64_t index, double value) {
    Arena *arena = graph->context->arena;
    const char *range = input->has_range
                            ? arena_printf(arena, "[%s,%s]", number_text(input->low).text,
                                           number_text(input->high).text)
                            : "";
    report_error_at(graph->context, ERROR_TYPE, graph_node(graph, input->node)->origin,
                    "sample %" PRId64 " of `%s` is %s, which is outside its type %s%s", index,
                    input->name, number_text(value).text, kind_name(input->kind), range);
    return false;
}

bool stimulus_read(const Stimulus *stimulus, const Graph *graph, size_t input, int64_t first,
                   size_t count, double *samples) {
    const Input *declared = graph_input(graph, input);
    if (!stimulus->feeds[input].read(stimulus->feeds[input].state, count, samples)) {
        return false;
    }
    bool is_int = declared->kind == KIND_INT;
    for (size_t i = 0; (is_int || declared->has_range) && i < count; i++) {
        if (!has_type(declared, samples[i])) {
            return refuse(graph, declared, first + (int64_t)i, samples[i]);
        }
        // An int has no negative zero.
        samples[i] = is_int ? saturate(samples[i]) : samples[i];
    }
    bool rounds = !is_int && graph->context->settings.precision == PRECISION_SINGLE;
    for (size_t i = 0; rounds && i < count; i++) {
        samples[i] = round_to(PRECISION_SINGLE, samples[i]);
    }
    return true;
}
