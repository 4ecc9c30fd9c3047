// Scalars, and elements with a constant index. One that persists and is written in the sample loop
// is a state, which lives in the time of the one scope that writes it.
#include "semantics/c/machine.h"

Variable *variable_new(Machine *machine, const Syntax *declaration, bool persists) {
    Variable *variable = ARENA_NEW(machine->arena, Variable, 1);
    *variable = (Variable){.name = declaration->parts[0]->text,
                           .type = type_of(declaration->type),
                           .length = declaration->type.length,
                           .persists = persists,
                           .scope = machine->scope,
                           .pass = machine->tick ? machine->tick->pass : 0,
                           .generator = NO_NODE};
    if (variable->type == TYPE_NONE ||
        (variable->type == TYPE_POINTER && (persists || variable->length)) ||
        (variable->length && variable->type != TYPE_INT && variable->type != machine->real)) {
        machine->place = declaration;
        unsupported(machine, "a variable of type `%s`", declaration->type.base);
    }
    return variable;
}

Cell *cell_of(Machine *machine, Variable *variable, int64_t index) {
    if (!variable->cells) {
        variable->cells = arena_table(machine->arena, NULL, NULL);
    }
    Cell *cell = g_hash_table_lookup(variable->cells, GSIZE_TO_POINTER(index));
    if (!cell) {
        cell = ARENA_NEW(machine->arena, Cell, 1);
        cell->variable = variable;
        cell->value = variable->persists && !variable->is_spent
                          ? constant(machine, variable->type == TYPE_INT ? KIND_INT : KIND_FLOAT,
                                     variable->data ? variable->data[index] : 0)
                      : variable->persists ? machine->host.garbage
                                           : NO_NODE;
        cell->home = variable->scope;
        cell->last_pass = variable->pass;
        g_hash_table_insert(variable->cells, GSIZE_TO_POINTER(index), cell);
    }
    return cell;
}

bool is_varying(const Machine *machine, const Variable *variable) {
    return machine->tick && variable->persists &&
           g_hash_table_contains(machine->tick->assigned, variable->name);
}

static void enrol(const Tick *tick, Cell *cell) {
    if (!cell->is_enrolled) {
        *cell = (Cell){.variable = cell->variable,
                       .value = cell->value,
                       .initial = cell->value,
                       .start = NO_NODE,
                       .is_enrolled = true,
                       .first_pass = tick->pass};
        g_ptr_array_add(tick->cells, cell);
    }
    cell->last_pass = tick->pass;
}

static size_t pass_now(const Machine *machine) {
    return machine->tick ? machine->tick->pass : 0;
}

static NodeId read_local(Machine *machine, Cell *cell) {
    // What stands between the passes runs again after them, for the next vector.
    bool is_here = cell->home == machine->scope && cell->last_pass == pass_now(machine) &&
                   !(machine->tick && machine->tick->stage == BETWEEN_PASSES);
    cell->was_read = true;
    cell->was_read_elsewhere |= !is_here;
    bool is_settled = cell->variable->persists ||
                      (is_within(machine->scope, cell->home) &&
                       (cell->last_pass == 0 || cell->last_pass == pass_now(machine)));
    return cell->value != NO_NODE && is_settled
               ? cell->value
               : unsupported(machine, "reading `%s`, which has no one value here,",
                             cell->variable->name);
}

NodeId read_cell(Machine *machine, Cell *cell) {
    const Tick *tick = machine->tick;
    if (!is_varying(machine, cell->variable)) {
        return read_local(machine, cell);
    }
    if (cell->is_written && cell->first_pass == 0) {
        return cell->value;
    }
    Step step = cell->variable->step;
    if (tick->stage != IN_PASS ||
        (step != STEP_NONE && step != STEP_RING_HALF && step != STEP_RING)) {
        return unsupported(machine, "reading `%s` here, once for several samples,",
                           cell->variable->name);
    }
    enrol(tick, cell);
    if (cell->is_written && is_within(machine->scope, cell->home)) {
        return cell->value;
    }
    if (!cell->is_written && !machine->scope && cell->start != NO_NODE) {
        return cell->start;
    }
    PendingRead pending = {cell, new_alias(machine, machine->scope),
                           cell->is_written ? cell->value : NO_NODE, machine->place};
    g_array_append_val(tick->reads, pending);
    cell->variable->is_carried = true;
    cell->start = !cell->is_written && !machine->scope ? pending.alias : cell->start;
    return pending.alias;
}

// A local that a loop writes must not carry a value from one round to the next.
static void write_local(Machine *machine, Cell *cell) {
    const Variable *variable = cell->variable;
    bool is_at_home = variable->scope == machine->scope && variable->pass == pass_now(machine);
    if (variable->role == ROLE_FIXED || (machine->tick && variable->persists) ||
        (!is_at_home && (cell->was_read_elsewhere || !pass_now(machine)))) {
        unsupported(machine, "this assignment to `%s`", variable->name);
    }
    cell->home = machine->scope;
    cell->last_pass = pass_now(machine);
}

void write_cell(Machine *machine, Cell *cell, NodeId value) {
    const Tick *tick = machine->tick;
    if (!is_varying(machine, cell->variable) || cell->variable->role == ROLE_FIXED) {
        write_local(machine, cell);
    } else {
        enrol(tick, cell);
        if ((cell->is_written && cell->home != machine->scope) || cell->first_pass != tick->pass ||
            tick->stage == BETWEEN_PASSES || cell->variable->step) {
            unsupported(machine, "using `%s` under two conditions, or in two loops,",
                        cell->variable->name);
        }
        cell->is_written = true;
        cell->home = machine->scope;
    }
    cell->value = value;
}

static NodeId start_of(Machine *machine, Cell *cell) {
    const Variable *variable = cell->variable;
    if (cell->initial == NO_NODE || (cell->is_written && cell->first_pass != cell->last_pass)) {
        return unsupported(machine, "reading `%s`, which has no one value here,", variable->name);
    }
    if (!cell->is_written && !variable->step) {
        return cell->initial;
    }
    const Node *initial = node_at(machine, cell->initial);
    NodeId operands[] = {cell->initial, cell->value};
    NodeId start =
        variable->step ? new_obstacle(machine, "this use of a position in a ring")
        : initial->op == OP_LITERAL && same_number(initial->value, 0)
            ? timed(machine, (Node){.op = OP_MEM, .arity = 1, .operands = operands + 1}, cell->home)
            : timed(machine, (Node){.op = OP_PREFIX, .arity = 2, .operands = operands}, cell->home);
    note_of(machine, start)->cell = cell;
    return start;
}

// Outside its scope, a state is what the last run left.
static NodeId seen_from_outside(Machine *machine, const PendingRead *pending, const Scope *scope) {
    const Cell *cell = pending->cell;
    if (!is_constant(machine, cell->initial, 0) ||
        (pending->seen != NO_NODE && pending->seen != cell->value)) {
        return unsupported(machine, "reading `%s` outside the clock that writes it",
                           cell->variable->name);
    }
    while (!is_within(cell->home, scope)) {
        scope = scope->outer;
    }
    NodeId value = cell->value;
    if (note_of(machine, value)->is_timed) {
        value = bring(machine, value, cell->home);
    } else {
        value = timed(machine, (Node){.op = OP_PIN, .arity = 1, .operands = &value}, cell->home);
    }
    return pending->seen != NO_NODE
               ? bring(machine, value, scope)
               : timed(machine, (Node){.op = OP_MEM, .arity = 1, .operands = &value}, scope);
}

void close_cells(Machine *machine) {
    const Tick *tick = machine->tick;
    for (guint i = 0; i < tick->cells->len; i++) {
        ((Cell *)tick->cells->pdata[i])->start = NO_NODE;
    }
    for (guint i = 0; i < tick->reads->len; i++) {
        const PendingRead *pending = &g_array_index(tick->reads, PendingRead, i);
        Cell *cell = pending->cell;
        const Scope *scope = note_of(machine, pending->alias)->scope;
        machine->place = pending->place;
        cell->start = cell->start == NO_NODE ? start_of(machine, cell) : cell->start;
        NodeId value = bring(
            machine,
            is_within(scope, cell->home) ? cell->start : seen_from_outside(machine, pending, scope),
            scope);
        node_at(machine, pending->alias)->operands[0] = value;
    }
}
