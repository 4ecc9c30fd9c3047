// The elements of arrays while the code runs. An access by an index that varies is only noted.
#include "semantics/c/machine.h"

enum { MOST_SHIFTED = 65536 };

// The sample that the loop is at.
static bool is_present(Machine *machine, NodeId index) {
    const Tick *tick = machine->tick;
    if (!tick || tick->stage != IN_PASS) {
        return false;
    }
    Lag lag = lag_of(machine, index, tick->sample, tick->vector);
    return lag.is_found && lag.rest == NO_NODE && lag.offset == 0;
}

static bool is_shifted(const Machine *machine, const Variable *array) {
    return is_varying(machine, array) && array->generator == NO_NODE &&
           GPOINTER_TO_UINT(g_hash_table_lookup(machine->tick->assigned, array->name)) &
               ASSIGNED_BY_CONSTANT;
}

// NULL if the index varies, or the array is a table.
static Cell *cell_at(Machine *machine, Variable *array, NodeId index) {
    const Node *node = node_at(machine, index);
    if (node->op != OP_LITERAL) {
        return NULL;
    }
    int64_t at = (int64_t)node->value;
    if (at < 0 || at >= array->length) {
        unsupported(machine, "the index %" G_GINT64_FORMAT ", which is outside `%s`,", at,
                    array->name);
        return NULL;
    }
    bool is_plain =
        array->generator == NO_NODE &&
        (!machine->tick ||
         (array->persists && (!is_varying(machine, array) || is_shifted(machine, array))));
    return is_plain ? cell_of(machine, array, at) : NULL;
}

static void note_access(Machine *machine, Variable *array, Access access) {
    Tick *tick = machine->tick;
    if (!tick || (array->step == STEP_HISTORY && access.writes) || array->step == STEP_STORE ||
        (tick->stage != IN_PASS &&
         (access.writes || !array->persists || is_varying(machine, array)))) {
        unsupported(machine, "this use of `%s` outside the loop over the samples", array->name);
        return;
    }
    if (!array->accesses) {
        array->accesses = arena_array(machine->arena, sizeof(Access));
        g_ptr_array_add(tick->arrays, array);
    }
    access.place = machine->place;
    access.scope = machine->scope;
    access.pass = tick->pass;
    g_array_append_val(array->accesses, access);
}

static NodeId read_table(Machine *machine, const Variable *array, NodeId index) {
    const Scope *scope = note_of(machine, index)->scope;
    NodeId id = new_node(machine,
                         (Node){.op = OP_RDTABLE,
                                .arity = 2,
                                .operands = (NodeId[]){array->generator, index},
                                .size = array->length},
                         scope);
    note_of(machine, id)->is_timed = note_of(machine, index)->is_timed;
    guard(machine, id, machine->scope);
    return id;
}

NodeId read_element(Machine *machine, Variable *array, NodeId index) {
    if (array->role != ROLE_PLAIN) {
        note_input_read(machine);
        return array->role == ROLE_INPUT && is_present(machine, index)
                   ? graph_input(machine->graph, array->channel)->node
                   : unsupported(machine, "this read of a buffer of samples");
    }
    Cell *cell = cell_at(machine, array, index);
    if (cell) {
        return read_cell(machine, cell);
    }
    if (array->generator != NO_NODE && !is_varying(machine, array)) {
        return read_table(machine, array, index);
    }
    Access access = {.index = index, .value = new_alias(machine, machine->scope)};
    if (is_shifted(machine, array)) {
        if (array->length > MOST_SHIFTED) {
            return unsupported(machine, "a varying index into so long a shifted array");
        }
        NodeId *cells = ARENA_NEW(machine->arena, NodeId, array->length);
        for (int64_t i = 0; i < array->length; i++, machine->steps++) {
            cells[i] = read_cell(machine, cell_of(machine, array, i));
        }
        access.cells = cells;
    }
    note_access(machine, array, access);
    return access.value;
}

void write_element(Machine *machine, Variable *array, NodeId index, NodeId value) {
    if (array->role != ROLE_PLAIN) {
        bool is_output = array->role == ROLE_OUTPUT || array->role == ROLE_FILLED;
        if (is_output && !machine->scope && is_present(machine, index)) {
            machine->tick->outputs[array->channel] = value;
        } else {
            unsupported(machine, "this write to a buffer of samples");
        }
        return;
    }
    Cell *cell = cell_at(machine, array, index);
    if (cell && !array->data) {
        write_cell(machine, cell, value);
    } else if (array->data || is_shifted(machine, array) ||
               (array->persists && !is_varying(machine, array))) {
        unsupported(machine, "this write to `%s`", array->name);
    } else {
        note_access(machine, array, (Access){.index = index, .value = value, .writes = true});
    }
}

static gboolean is_not_zero(void *index G_GNUC_UNUSED, void *cell, void *machine) {
    return !is_constant(machine, ((const Cell *)cell)->value, 0);
}

bool holds_zeros(const Machine *machine, const Variable *array) {
    return array->persists && !array->is_spent && !array->data && array->generator == NO_NODE &&
           !(array->cells && g_hash_table_find(array->cells, is_not_zero, (Machine *)machine));
}
