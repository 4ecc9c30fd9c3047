// Where samples are kept. A signal's window is a stretch of a buffer, so that any span of it is one
// array. When the buffer is full, the samples that may still be read slide to its start.
#pragma once

#include "interp/stream/network.h"

// Takes memory from the run's allowance, or reports the limit at `origin`. The arena owns the
// cells, which are zeroed.
double *cells_allocate(Shared *shared, int64_t count, const Origin *origin);

Buffer *buffer_new(Network *network);
void buffer_release(Network *network, Buffer *buffer);

// Room for the one sample of a uniform signal, unless it is past the allowance.
bool window_open_uniform(Network *network, Signal *signal);
// Makes a dormant signal read as `zeros`, which are at least LANES and at least its width.
void window_open_dormant(Signal *signal, double *zeros);
// Starts a stream at its domain's settled count, with zeros as its past. Like window_reserve, it
// halts the network and returns false when memory runs out.
bool window_open(Network *network, Signal *signal);

bool window_make_room(Network *network, Signal *signal, int64_t end);

// Makes the ticks before `end` writable. It may move the signal's cells.
static inline bool window_reserve(Network *network, Signal *signal, int64_t end) {
    if (signal->is_scratch) {
        signal->cells = signal->buffer->cells;
        signal->first = signal->settled;
        return (end - signal->first) * signal->width <= signal->buffer->size ||
               window_make_room(network, signal, end);
    }
    return end <= signal->end || window_make_room(network, signal, end);
}
