// What each signal remembers. Forgetting changes no value: it only keeps a long run's memory flat.
#include "interp/direct/evaluator.h"

#include <string.h>

static size_t sample_size(const Evaluator *e, const Signal *signal) {
    return signal->width * e->arithmetic->cell_size;
}

Cell *history_sample(const Evaluator *e, const Signal *signal, int64_t tick) {
    g_assert(tick >= signal->oldest);
    return (Cell *)(signal->ring +
                    (size_t)(tick & (signal->capacity - 1)) * sample_size(e, signal));
}

static int64_t times(int64_t a, int64_t b) {
    int64_t product = 0;
    return __builtin_mul_overflow(a, b, &product) ? INT64_MAX : product;
}

// The earliest sample of an operand that the equation of `user` may still read. With no intervals
// to go by, a variable delay may read any.
static int64_t earliest_read(const Evaluator *e, NodeId user, size_t operand) {
    const Node *node = graph_node(e->graph, user);
    const Signal *state = &e->signals[user];
    int64_t k = state->count;
    if (operand_is_generator(node, operand)) {
        return 0;
    }
    switch (node->op) {
    case OP_MEM:
    case OP_PREFIX: return k - 1;
    case OP_DELAY:
        if (operand == 1) {
            return k;
        }
        return graph_operand(e->graph, node, 1)->constancy <= CONSTANCY_SETUP
                   ? k - state->last_delay
                   : 0;
    case OP_UP: return k / node->size;
    case OP_SERIALIZE: return k / graph_operand(e->graph, node, 0)->shape->length;
    case OP_DOWN: return times(k, node->size);
    case OP_VECTORIZE: return times(k, node->size) - (node->size - 1);
    case OP_SAMPLE:
    case OP_STUFF: return state->cursor.tick;
    case OP_HOLD: return operand == 0 ? state->cursor.runs - 1 : state->cursor.tick;
    default: return k;
    }
}

static void forget(const Evaluator *e, NodeId id) {
    Signal *signal = &e->signals[id];
    int64_t earliest = MIN(signal->count, signal->unread);
    for (uint32_t i = e->users.starts[id]; i < e->users.starts[id + 1]; i++) {
        NodeId user = e->users.nodes[i];
        const Node *node = graph_node(e->graph, user);
        // The operands of a vector are all read alike.
        size_t distinct = node->op == OP_VECTOR ? 1 : node->arity;
        for (size_t operand = 0; e->signals[user].needed && operand < distinct; operand++) {
            if (node->operands[operand] == id || node->op == OP_VECTOR) {
                earliest = MIN(earliest, earliest_read(e, user, operand));
            }
        }
    }
    signal->oldest = MAX(signal->oldest, earliest);
}

static bool grow(Evaluator *e, Signal *signal) {
    Signal before = *signal;
    int64_t capacity = before.capacity ? 2 * before.capacity : signal->width == 1 ? 8 : 1;
    size_t size = sample_size(e, signal);
    if (!evaluator_reserve(e, (capacity - before.capacity) * (int64_t)size)) {
        return false;
    }
    char *ring = g_try_malloc((size_t)capacity * size);
    if (!ring) {
        evaluator_exceed(e, LIMIT_MEMORY, "this signal's history, which the system cannot hold,");
        return false;
    }
    signal->ring = ring;
    signal->capacity = capacity;
    for (int64_t tick = before.oldest; tick < before.count; tick++) {
        memcpy(history_sample(e, signal, tick), history_sample(e, &before, tick), size);
    }
    g_free(before.ring);
    return true;
}

bool history_make_room(Evaluator *e, NodeId id) {
    Signal *signal = &e->signals[id];
    if (signal->count - signal->oldest < signal->capacity) {
        return true;
    }
    forget(e, id);
    bool crowded = 4 * (signal->count - signal->oldest) >= 3 * signal->capacity;
    return !crowded || grow(e, signal);
}
