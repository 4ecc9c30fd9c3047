#include "interp/check/memory.h"

#include "typing/intervals/hazards.h"

// What the readers of one signal ask of it.
typedef struct {
    Interval delays;
    bool is_delayed, has_variable_delay;
    int64_t table_size; // read-only tables of one generator are one table
} Demand;

static double sample_bytes(const Typing *typing, const Node *node) {
    bool is_double = node->kind == KIND_FLOAT && typing->settings->precision == PRECISION_DOUBLE;
    return (double)shape_width(node->shape) * (is_double ? sizeof(double) : sizeof(float));
}

static void add_table(MemoryNeed *need, double bytes) {
    need->tables++;
    need->table_bytes += bytes;
}

static void add_delay(Demand *demand, Interval amount) {
    demand->delays = demand->is_delayed ? interval_join(demand->delays, amount) : amount;
    demand->is_delayed = true;
    demand->has_variable_delay |= !interval_is_point(amount);
}

static void add_line(MemoryNeed *need, const Demand *demand, double bytes) {
    bool is_bounded = delay_is_bounded(demand->delays);
    need->delay_lines++;
    need->variable_lines += demand->has_variable_delay;
    need->unbounded_lines += !is_bounded;
    need->delay_bytes += is_bounded ? demand->delays.high * bytes : 0;
}

MemoryNeed memory_need(const Typing *typing) {
    const Graph *graph = typing->graph;
    g_autoptr(Arena) scratch = arena_new();
    Demand *demands = ARENA_NEW(scratch, Demand, graph->count);
    MemoryNeed need = {0};
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (node->op == OP_RWTABLE) {
            add_table(&need, (double)node->size * sample_bytes(typing, node));
        } else if (node->op == OP_RDTABLE) {
            Demand *generator = &demands[node->operands[0]];
            generator->table_size = MAX(generator->table_size, node->size);
        } else if (node->op == OP_DELAY) {
            add_delay(&demands[node->operands[0]], typing_operand(typing, node, 1));
        } else if (node->op == OP_MEM || node->op == OP_PREFIX) {
            add_delay(&demands[node->operands[node->arity - 1]], interval_point(1));
        }
    }
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        if (demands[id].table_size) {
            add_table(&need, (double)demands[id].table_size * sample_bytes(typing, node));
        }
        if (demands[id].delays.high > 0 && !node->in_generator) {
            add_line(&need, &demands[id], sample_bytes(typing, node));
        }
    }
    return need;
}
