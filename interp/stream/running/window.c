#include "interp/stream/running/window.h"

#include "interp/stream/running/operand_reads.h"

#include <stdlib.h>

enum { CELL_SIZE = sizeof(double), LINE_SIZE = LANES * CELL_SIZE };

static int64_t cells_left(const Shared *shared) {
    return shared->memory_left / CELL_SIZE;
}

static void report_memory(const Shared *shared, bool is_allowed, const Origin *origin) {
    Context *context = shared->graph->context;
    if (is_allowed) {
        report_error_at(context, ERROR_LIMIT, origin,
                        "the system has no memory left for the samples of this signal");
    } else {
        Diagnostic *error =
            report_limit(context, LIMIT_MEMORY, origin->span, "keeping this signal's samples");
        note_origin(context, error, origin);
    }
}

double *cells_allocate(Shared *shared, int64_t count, const Origin *origin) {
    bool is_allowed = count <= cells_left(shared);
    double *cells = is_allowed ? g_try_new0(double, count) : NULL;
    if (!cells) {
        report_memory(shared, is_allowed, origin);
        return NULL;
    }
    shared->memory_left -= count * CELL_SIZE;
    return arena_own(shared->arena, cells, g_free);
}

Buffer *buffer_new(Network *network) {
    Buffer *buffer = ARENA_NEW(network->arena, Buffer, 1);
    g_ptr_array_add(network->buffers, buffer);
    return buffer;
}

void buffer_release(Network *network, Buffer *buffer) {
    free(buffer->cells);
    network->shared->memory_left += buffer->charge * CELL_SIZE;
    *buffer = (Buffer){0};
}

bool window_open_uniform(Network *network, Signal *signal) {
    if (signal->width > LANES) {
        if (signal->width > cells_left(network->shared)) {
            return false;
        }
        network->shared->memory_left -= signal->width * CELL_SIZE;
    }
    signal->cells = ARENA_NEW(network->arena, double, MAX(signal->width, LANES));
    signal->mask = signal->width > 1 ? SIZE_MAX : 0;
    signal->count = FAR;
    return true;
}

void window_open_dormant(Signal *signal, double *zeros) {
    signal->cells = zeros;
    signal->count = FAR;
}

// Scalars move by whole cache lines, so that blocks stay aligned.
static int64_t aligned_tick(const Signal *signal, int64_t tick) {
    return signal->width == 1 ? tick - (tick & (LANES - 1)) : tick;
}

static int64_t first_needed(const Signal *signal) {
    int64_t settled = MIN(signal->settled, signal->domain->settled); // an input may be ahead
    int64_t first = MIN(settled - signal->history, signal->pin);
    for (const Reader *reader = signal->readers; reader; reader = reader->next) {
        first = MIN(first, first_tick_to_read(reader->signal, reader->operand));
    }
    return MAX(signal->first, aligned_tick(signal, first));
}

// Moves `kept` cells from `source` to a buffer of `needed` cells, with up to `spare` more. What a
// tap holds is the caller's choice, and not charged to the program.
static bool grow(Network *network, Signal *signal, const double *source, int64_t kept,
                 int64_t needed, int64_t spare) {
    Buffer *buffer = signal->buffer;
    int64_t allowed =
        signal->is_tap ? FAR / CELL_SIZE : cells_left(network->shared) + buffer->charge;
    int64_t size = MIN(needed + spare, allowed);
    void *cells = NULL;
    if (size < needed || posix_memalign(&cells, LINE_SIZE, size * CELL_SIZE) != 0) {
        report_memory(network->shared, size >= needed, signal_origin(network, signal));
        network_halt(network, HALT_ERROR);
        return false;
    }
    if (kept) {
        memcpy(cells, source, kept * CELL_SIZE);
    }
    buffer_release(network, buffer);
    *buffer = (Buffer){cells, size, signal->is_tap ? 0 : size};
    network->shared->memory_left -= buffer->charge * CELL_SIZE;
    return true;
}

// With room to spare in proportion to what is kept, a sample is moved at most twice on average.
bool window_make_room(Network *network, Signal *signal, int64_t end) {
    int64_t first = signal->is_scratch ? signal->first : first_needed(signal);
    int64_t kept = (signal->count - first) * signal->width;
    int64_t needed = saturating_product(end - first, signal->width);
    const double *source = kept ? signal_at(signal, first) : NULL;
    if (needed + kept / 2 > signal->buffer->size) {
        if (!grow(network, signal, source, kept, needed, kept)) {
            return false;
        }
    } else if (kept) {
        memmove(signal->buffer->cells, source, kept * CELL_SIZE);
    }
    signal->cells = signal->buffer->cells;
    signal->first = first;
    signal->end =
        first + (signal->width == 1 ? signal->buffer->size : signal->buffer->size / signal->width);
    return true;
}

bool window_open(Network *network, Signal *signal) {
    int64_t start = signal->domain->settled;
    signal->stride = signal->width;
    signal->mask = SIZE_MAX;
    signal->count = signal->settled = start;
    if (signal->is_scratch) {
        return true;
    }
    // Whatever changes rate or holds may read the tick before.
    int64_t past = signal->history + (start > 0);
    signal->origin = aligned_tick(signal, MIN(start - past, signal->pin));
    signal->first = signal->count = signal->origin;
    signal->buffer = buffer_new(network);
    int64_t zeros = saturating_product(start - signal->origin, signal->width);
    if (!grow(network, signal, NULL, 0, MAX(zeros, 1), 0)) {
        return false;
    }
    signal->cells = memset(signal->buffer->cells, 0, zeros * CELL_SIZE);
    signal->count = signal->end = start;
    return true;
}
