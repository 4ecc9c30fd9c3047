// What an array is, from the way that a tick has used it. A ring that is too short becomes the
// delay that it really is; an index that may leave its array becomes an `index-range` hazard.
#include "semantics/c/machine.h"

enum { MOST_INDEX_DEPTH = 6, MOST_SAFE_OFFSET = 1 << 28 };

// ---- Indexes

typedef struct {
    NodeId positions[2];
    int times[2];
    Lag lag;
    size_t position_count, other_count; // of terms that are not constant
    int64_t reach;                      // the sum of the constants' magnitudes
} Terms;

static bool mentions(const Machine *machine, const Terms *terms, NodeId id, int depth) {
    id = bare(machine, id);
    const Node *node = node_at(machine, id);
    return id == terms->positions[0] || id == terms->positions[1] ||
           (depth > 0 && (node->op == OP_ADD || node->op == OP_SUB) &&
            (mentions(machine, terms, node->operands[0], depth - 1) ||
             mentions(machine, terms, node->operands[1], depth - 1)));
}

static void collect(Machine *machine, Terms *terms, NodeId id, int sign, int depth) {
    id = bare(machine, id);
    Node node = *node_at(machine, id);
    Lag *lag = &terms->lag;
    if (id == terms->positions[0] || id == terms->positions[1]) {
        terms->times[id == terms->positions[1]] += sign;
        terms->position_count++;
    } else if (node.op == OP_LITERAL) {
        lag->offset += sign * (int64_t)node.value;
        terms->reach += llabs((int64_t)node.value);
    } else if (mentions(machine, terms, id, depth)) {
        note_bounded(machine, id);
        collect(machine, terms, node.operands[0], sign, depth - 1);
        collect(machine, terms, node.operands[1], node.op == OP_ADD ? sign : -sign, depth - 1);
    } else if (lag->rest == NO_NODE && sign < 0) {
        lag->rest = id;
        terms->other_count++;
    } else {
        terms->other_count++;
        lag->rest = operate(machine, sign < 0 ? OP_ADD : OP_SUB,
                            lag->rest == NO_NODE ? constant(machine, KIND_INT, 0) : lag->rest, id);
    }
}

Lag lag_of(Machine *machine, NodeId index, NodeId first, NodeId second) {
    Terms terms = {
        .positions = {first, second}, .times = {0, second == NO_NODE}, .lag.rest = NO_NODE};
    collect(machine, &terms, index, 1, MOST_INDEX_DEPTH);
    terms.lag.is_found = terms.times[0] == 1 && terms.times[1] == 1;
    // The lag is kept within its array. That bounds each partial sum, unless large terms cancel.
    machine->graph->had_unseen_wrap |=
        terms.position_count > 1U + (second != NO_NODE) ||
        (terms.lag.is_found && (terms.other_count > 1 || terms.reach > MOST_SAFE_OFFSET));
    return terms.lag;
}

static NodeId whole(Machine *machine, int64_t value) {
    return constant(machine, KIND_INT, (int32_t)(uint32_t)value);
}

static NodeId plus(Machine *machine, NodeId id, int64_t value) {
    return id == NO_NODE ? whole(machine, value)
           : value       ? operate(machine, OP_ADD, id, whole(machine, value))
                         : id;
}

// If the node is `x op n` for a constant n, returns x and sets n.
static NodeId operand_beside(const Machine *machine, NodeId id, Op op, int64_t *n) {
    const Node *node = node_at(machine, bare(machine, id));
    for (size_t i = 0; node->op == op && i < 1U + (op == OP_ADD); i++) {
        const Node *other = node_at(machine, node->operands[1 - i]);
        if (other->op == OP_LITERAL) {
            *n = (int64_t)other->value;
            return bare(machine, node->operands[i]);
        }
    }
    return NO_NODE;
}

static bool is_operation(const Machine *machine, NodeId id, Op op, NodeId x, int64_t n) {
    int64_t found = 0;
    return id != NO_NODE && x != NO_NODE && operand_beside(machine, id, op, &found) == x &&
           found == n;
}

static const Cell *state_at(const Machine *machine, NodeId id) {
    return id == NO_NODE ? NULL : note_of(machine, id)->cell;
}

// In -vec code: the variable that `i + variable` reads, if it moves on by such a step.
static NodeId stepped_base(Machine *machine, NodeId index, Step step, int64_t size) {
    const Node *sum = index == NO_NODE ? NULL : node_at(machine, index);
    for (size_t i = 0; sum && sum->op == OP_ADD && i < 2; i++) {
        NodeId base = bare(machine, sum->operands[i]);
        const Cell *cell = state_at(machine, base);
        if (cell && cell->variable->step == step && cell->variable->step_size == size &&
            bare(machine, sum->operands[1 - i]) == machine->tick->sample) {
            note_bounded(machine, index);
            return base;
        }
    }
    return NO_NODE;
}

// ---- Delays

// The amount must be in [low, high], or the code reads something else.
static void require_within(Machine *machine, const Access *read, NodeId amount, int64_t low,
                           int64_t high) {
    NodeId outside = operate(machine, OP_OR, operate(machine, OP_LT, amount, whole(machine, low)),
                             operate(machine, OP_GT, amount, whole(machine, high)));
    if (is_constant(machine, outside, 1)) {
        unsupported(machine, "a delay that its array does not hold");
    } else if (!is_constant(machine, outside, 0)) {
        NodeId operands[] = {whole(machine, 0), outside};
        guard(machine,
              timed(machine, (Node){.op = OP_RDTABLE, .arity = 2, .operands = operands, .size = 1},
                    read->scope),
              read->scope);
    }
}

// NO_NODE if the read is not within the time of the line, or its amount is not of that time.
static NodeId delayed(Machine *machine, const Access *read, NodeId value, NodeId amount,
                      const Scope *scope) {
    if (!is_within(read->scope, scope) || !is_within(scope, note_of(machine, amount)->scope)) {
        return NO_NODE;
    }
    return is_constant(machine, amount, 0)
               ? bring(machine, value, scope)
               : timed(machine,
                       (Node){.op = OP_DELAY, .arity = 2, .operands = (NodeId[]){value, amount}},
                       scope);
}

static NodeId delayed_within(Machine *machine, const Access *read, const Access *write,
                             NodeId amount, int64_t low, int64_t high) {
    require_within(machine, read, amount, low, high);
    return delayed(machine, read, write->value,
                   low ? operate(machine, OP_MAX, amount, whole(machine, low)) : amount,
                   write->scope);
}

// Each cell takes the one before it.
static NodeId read_shifted(Machine *machine, const Variable *array, const Access *read) {
    NodeId first = array->length > 1 ? bare(machine, read->cells[1]) : NO_NODE;
    if (first == NO_NODE || node_at(machine, first)->op != OP_MEM) {
        return NO_NODE;
    }
    Access line = {.value = node_at(machine, first)->operands[0],
                   .scope = note_of(machine, first)->scope};
    int64_t last = 1;
    for (; last + 1 < array->length; last++) {
        NodeId next = bare(machine, read->cells[last + 1]);
        if (node_at(machine, next)->op != OP_MEM || note_of(machine, next)->scope != line.scope ||
            bare(machine, node_at(machine, next)->operands[0]) !=
                bare(machine, read->cells[last])) {
            break;
        }
    }
    return delayed_within(machine, read, &line, read->index,
                          bare(machine, read->cells[0]) != bare(machine, line.value), last);
}

static bool counts_ticks(const Machine *machine, NodeId position, const Access *write) {
    const Cell *cell = state_at(machine, position);
    return cell && cell->is_written && cell->home == write->scope &&
           is_operation(machine, cell->value, OP_ADD, position, 1);
}

// `a[IOTA & mask]`, or in -vec code `a[(i + index) & mask]`.
static NodeId read_ring(Machine *machine, const Variable *array, const Access *read,
                        const Access *write) {
    int64_t mask = 0;
    int64_t own_mask = 0;
    NodeId position = operand_beside(machine, write->index, OP_AND, &mask);
    NodeId index = operand_beside(machine, read->index, OP_AND, &own_mask);
    if (position == NO_NODE || index == NO_NODE || own_mask != mask || mask < 0 ||
        mask & (mask + 1) || mask >= array->length) {
        return NO_NODE;
    }
    NodeId base = stepped_base(machine, position, STEP_RING, mask + 1);
    bool is_vector = base != NO_NODE && !write->scope && read->pass >= write->pass;
    Lag lag = is_vector ? lag_of(machine, index, base, machine->tick->sample)
                        : lag_of(machine, index, position, NO_NODE);
    if (!lag.is_found ||
        !(is_vector || (counts_ticks(machine, position, write) && read->pass == write->pass))) {
        return NO_NODE;
    }
    if (read->pass > write->pass) {
        return delayed_within(machine, read, write, plus(machine, lag.rest, -lag.offset), 0,
                              mask + 1 - machine->tick->vector_size);
    }
    // The delay has no position, so what may wrap in the code is kept apart.
    if (is_vector && lag.rest != NO_NODE) {
        NodeId last = whole(machine, mask + machine->tick->vector_size + lag.offset);
        guard(machine, operate(machine, OP_SUB, last, lag.rest), read->scope);
    }
    bool is_early = read < write;
    NodeId amount = operate(machine, OP_AND, plus(machine, lag.rest, -lag.offset - is_early),
                            whole(machine, mask));
    return delayed(machine, read, write->value, plus(machine, amount, is_early), write->scope);
}

// -dlt: the position goes back to 0 at the end, and a read adds the length to a negative index.
static NodeId read_wrapped(Machine *machine, const Variable *array, const Access *read,
                           const Access *write) {
    NodeId position = bare(machine, write->index);
    const Cell *cell = state_at(machine, position);
    if (!cell || !cell->is_written || cell->home != write->scope ||
        !is_constant(machine, cell->initial, 0) || read->pass != write->pass) {
        return NO_NODE;
    }
    Node next = *node_at(machine, bare(machine, cell->value));
    Node index = *node_at(machine, bare(machine, read->index));
    int64_t length = 0;
    NodeId step =
        next.op == OP_SELECT2 ? operand_beside(machine, next.operands[0], OP_EQ, &length) : NO_NODE;
    if (!is_operation(machine, step, OP_ADD, position, 1) ||
        bare(machine, next.operands[1]) != step || !is_constant(machine, next.operands[2], 0) ||
        length < 1 || length > array->length || index.op != OP_SELECT2) {
        return NO_NODE;
    }
    NodeId raw = bare(machine, index.operands[1]);
    Lag lag = lag_of(machine, raw, position, NO_NODE);
    if (!lag.is_found || !is_operation(machine, index.operands[0], OP_LT, raw, 0) ||
        !is_operation(machine, index.operands[2], OP_ADD, raw, length)) {
        return NO_NODE;
    }
    note_bounded(machine, step);
    note_bounded(machine, index.operands[2]);
    NodeId amount = plus(machine, lag.rest, -lag.offset);
    if (read < write) {
        return delayed_within(machine, read, write, amount, 1, length);
    }
    require_within(machine, read, amount, 0, length);
    return delayed(machine, read, write->value,
                   operate(machine, OP_MOD, amount, whole(machine, length)), write->scope);
}

// -vec: a local array has a vector of samples, after the history that is copied in and out.
static NodeId read_vector(Machine *machine, const Variable *array, const Access *read,
                          const Access *write) {
    const Tick *tick = machine->tick;
    int64_t history = array->step == STEP_HISTORY ? array->step_size : 0;
    Lag own = lag_of(machine, write->index, tick->sample, NO_NODE);
    Lag lag = lag_of(machine, read->index, tick->sample, NO_NODE);
    bool fits = tick->vector != NO_NODE && array->step != STEP_HISTORY_HALF && array->pass == 0 &&
                history + tick->vector_size <= array->length && own.is_found &&
                own.rest == NO_NODE && own.offset == history && lag.is_found && !write->scope &&
                read->pass >= write->pass;
    return fits
               ? delayed_within(machine, read, write, plus(machine, lag.rest, history - lag.offset),
                                read < write, history)
               : NO_NODE;
}

// ---- Tables

// Its index counts round the whole array from 0.
static const Cell *cycle_of(Machine *machine, const Variable *array, NodeId index) {
    int64_t modulus = 0;
    const Cell *cell = state_at(machine, bare(machine, index));
    if (cell && cell->is_written) {
        NodeId step = operand_beside(machine, cell->value, OP_MOD, &modulus);
        cell = is_operation(machine, step, OP_ADD, cell->start, 1) ? cell : NULL;
        if (cell && is_constant(machine, cell->initial, 0)) {
            note_bounded(machine, step);
        }
    } else {
        NodeId sum = operand_beside(machine, index, OP_MOD, &modulus);
        cell = state_at(machine, stepped_base(machine, sum, STEP_CYCLE, modulus));
    }
    return cell && modulus == array->length && is_constant(machine, cell->initial, 0) ? cell : NULL;
}

static NodeId read_fixed(Machine *machine, const Variable *array, const Access *read) {
    const Cell *cycle = array->data ? cycle_of(machine, array, read->index) : NULL;
    Kind kind = array->type == TYPE_INT ? KIND_INT : KIND_FLOAT;
    NodeId contents = array->data                   ? new_node(machine,
                                                               (Node){.op = OP_WAVEFORM,
                                                                      .size = array->length,
                                                                      .data = array->data,
                                                                      .kind = kind},
                                             cycle ? cycle->home : NULL)
                      : holds_zeros(machine, array) ? constant(machine, kind, 0)
                                                    : array->generator;
    if (cycle || contents == NO_NODE) {
        return contents;
    }
    NodeId id = timed(machine,
                      (Node){.op = OP_RDTABLE,
                             .arity = 2,
                             .operands = (NodeId[]){contents, read->index},
                             .size = array->length},
                      read->scope);
    guard(machine, id, read->scope);
    return id;
}

// Any array that is written once a tick. A read before the write sees the writes up to the last
// tick; in the first, that is a 0 written over a 0.
static NodeId read_written(Machine *machine, const Variable *array, const Access *read,
                           const Access *write) {
    bool is_zeroed = holds_zeros(machine, array);
    if (read->scope != write->scope || read->pass != write->pass ||
        !(is_zeroed || (array->generator != NO_NODE && read > write))) {
        return NO_NODE;
    }
    NodeId operands[] = {is_zeroed
                             ? constant(machine, array->type == TYPE_INT ? KIND_INT : KIND_FLOAT, 0)
                             : array->generator,
                         write->index, write->value, read->index};
    for (size_t i = 1; read < write && i < 3; i++) {
        operands[i] = timed(machine, (Node){.op = OP_MEM, .arity = 1, .operands = &operands[i]},
                            write->scope);
    }
    NodeId id = timed(
        machine, (Node){.op = OP_RWTABLE, .arity = 4, .operands = operands, .size = array->length},
        read->scope);
    guard(machine, id, read->scope);
    return id;
}

static NodeId meaning_of(Machine *machine, const Variable *array, const Access *read,
                         const Access *write) {
    if (read->cells || !write) {
        return read->cells ? read_shifted(machine, array, read) : read_fixed(machine, array, read);
    }
    if (!array->persists) {
        return read_vector(machine, array, read, write);
    }
    bool is_zeroed = holds_zeros(machine, array);
    NodeId id = is_zeroed ? read_ring(machine, array, read, write) : NO_NODE;
    id = is_zeroed && id == NO_NODE ? read_wrapped(machine, array, read, write) : id;
    return id == NO_NODE ? read_written(machine, array, read, write) : id;
}

void close_array(Machine *machine, Variable *array) {
    // A write that nothing reads must still stay in the array, which a read of its cell checks.
    Access only = g_array_index(array->accesses, Access, 0);
    if (array->accesses->len == 1 && only.writes) {
        only.writes = false;
        only.value = new_alias(machine, only.scope);
        g_array_append_val(array->accesses, only);
    }
    const Access *accesses = (const Access *)(void *)array->accesses->data;
    const Access *end = accesses + array->accesses->len;
    const Access *write = NULL;
    for (const Access *access = accesses; access < end; access++) {
        machine->place = access->place;
        if (access->writes && write) {
            unsupported(machine, "a second write to `%s` in one tick", array->name);
        }
        write = access->writes ? access : write;
    }
    for (const Access *read = accesses; read < end && !has_failed(machine); read++) {
        machine->place = read->place;
        NodeId id = read->writes ? read->value : meaning_of(machine, array, read, write);
        if (id == NO_NODE) {
            unsupported(machine, "this way of indexing `%s`", array->name);
        } else if (!read->writes) {
            id = bring(machine, id, read->scope);
            node_at(machine, read->value)->operands[0] = id;
        }
    }
    if (write) {
        array->is_spent = true;
        array->cells = NULL;
        array->generator = NO_NODE;
    }
    array->accesses = NULL;
}
