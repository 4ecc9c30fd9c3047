#include "interp/stream/running/tables.h"

#include "interp/stream/planning/cone.h"
#include "interp/stream/running/machine.h"
#include "interp/stream/running/window.h"

enum { CELLS_A_CALL = 2048, TICKS_A_CELL = 64 };

static guint hash_table(gconstpointer key) {
    const Table *table = key;
    return table->generator * 31 + (guint)table->size;
}

static gboolean same_table(gconstpointer first, gconstpointer second) {
    const Table *a = first;
    const Table *b = second;
    return a->generator == b->generator && a->size == b->size;
}

const Table *table_of(const Shared *shared, const Node *node) {
    return g_hash_table_lookup(shared->tables,
                               &(Table){.generator = node->operands[0], .size = node->size});
}

// Returns the cells that are filled after `block`, or -1 after reporting an error.
static int64_t store(Shared *shared, const Node *node, Table *table, int64_t filled, Block block) {
    int64_t count = MIN((int64_t)block.count, table->size - filled);
    memcpy(table->values + filled, block.values, count * sizeof(double));
    if (block.taints) {
        table->taints =
            table->taints ? table->taints : cells_allocate(shared, table->size, node->origin);
        if (!table->taints) {
            return -1;
        }
        memcpy(table->taints + filled, block.taints, count * sizeof(Taint));
    }
    return filled + count;
}

// The generator is a program of its own. Its ticks are its samples, unless it is on a clock, which
// may never run.
static bool generate(Shared *shared, const Node *node, Table *table) {
    Context *context = shared->graph->context;
    Job job = {&table->generator, 1, 1, &(Stimulus){0},
               graph_node(shared->graph, table->generator)->rate};
    Machine *machine = machine_open(shared, &job);
    int64_t patience = context_limit(context, LIMIT_WORK) + TICKS_A_CELL * table->size;
    int64_t filled = machine ? 0 : -1;
    while (filled >= 0 && filled < table->size && patience > 0) {
        int64_t ticks = MIN(CELLS_A_CALL, table->size - filled);
        Block block;
        filled = machine_advance(machine, ticks, &block) ? store(shared, node, table, filled, block)
                                                         : -1;
        patience -= ticks;
    }
    machine_close(machine);
    if (filled >= 0 && filled < table->size) {
        report_limit(context, LIMIT_WORK, origin_in_user_code(node->origin)->span,
                     "waiting for the clock of this table's generator");
    }
    return filled == table->size;
}

static bool fill(Shared *shared, const Node *node) {
    Table *table = ARENA_NEW(shared->arena, Table, 1);
    *table = (Table){node->operands[0], node->size,
                     cells_allocate(shared, node->size, node->origin), NULL};
    g_hash_table_add(shared->tables, table);
    return table->values && generate(shared, node, table);
}

// In the order of the components, a table comes after those that its generator reads.
bool tables_fill(Shared *shared, const NodeId *roots, size_t root_count) {
    const Graph *graph = shared->graph;
    shared->tables = arena_table(shared->arena, hash_table, same_table);
    g_autoptr(Arena) scratch = arena_new();
    bool *needed = ARENA_NEW(scratch, bool, graph->count);
    g_autoptr(GArray) cone = cone_of(shared, roots, root_count, NULL);
    for (guint i = 0; i < cone->len; i++) {
        needed[g_array_index(cone, NodeId, i)] = true;
    }
    const NodeId *order = graph_components(scratch, graph, NULL, NULL).order;
    for (uint32_t i = 0; i < graph->count; i++) {
        const Node *node = graph_node(graph, order[i]);
        if (needed[order[i]] && operand_is_generator(node, 0) && !table_of(shared, node) &&
            !fill(shared, node)) {
            return false;
        }
    }
    return true;
}
