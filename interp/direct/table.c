// The cells of an `rwtable` that have been written. The others are read from its generator.
#include "interp/direct/notation.h"

static bool allocate_table(Evaluator *e, Signal *table, int64_t size) {
    if (!table->is_written &&
        evaluator_reserve(e, size * (int64_t)(e->arithmetic->cell_size + 1))) {
        table->written_cells = g_try_malloc((size_t)size * e->arithmetic->cell_size);
        table->is_written = g_try_new0(bool, (size_t)size);
    }
    if (!table->written_cells || !table->is_written) {
        evaluator_exceed(e, LIMIT_MEMORY, "this table, which the system cannot hold,");
    }
    return table->written_cells && table->is_written;
}

// Should the generator then be missing, the equation makes this write again, to no effect.
void table_write(Evaluator *e, const Node *node, int64_t w, Value x, Taint taint) {
    Signal *table = &e->signals[e->id];
    if (!e->missing && allocate_table(e, table, node->size)) {
        put(e, 0, x, taint);
        memcpy(cell_at(e, (Value)table->written_cells, (size_t)w), e->result,
               e->arithmetic->cell_size);
        table->is_written[w] = true;
    }
}

Value table_written(const Evaluator *e, int64_t r) {
    const Signal *table = &e->signals[e->id];
    if (e->missing || e->failed) {
        return e->zeros;
    }
    return table->is_written[r] ? cell_at(e, (Value)table->written_cells, (size_t)r) : NULL;
}
