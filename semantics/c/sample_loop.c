// The frame of `compute`. One tick stands for all only if the blocks cannot be heard: nothing that
// varies is read once for a block, and what is carried from one to the next is carried whole.
#include "semantics/base/number_text.h"
#include "semantics/c/machine.h"

static bool is_variable(Machine *machine, const Syntax *syntax, const Variable *variable) {
    return variable && variable_at(machine, syntax) == variable;
}

// 0 unless it is a positive decimal int.
static int64_t size_in(const Syntax *syntax) {
    int64_t size = 0;
    return *syntax->text != '0' && parse_integer(syntax->text, 1, INT32_MAX, &size) ? size : 0;
}

static void run_pass(Machine *machine, Captures loop, Stage after) {
    Tick *tick = machine->tick;
    tick->stage = IN_PASS;
    tick->pass = ++tick->pass_count;
    bind_fixed(machine, loop.parts[1], tick->sample);
    execute(machine, loop.parts[3]);
    tick->pass = 0;
    tick->stage = after;
}

// ---- Fields that a block keeps in a local: `T x = dsp->f;` and at the end `dsp->f = x;`

static bool borrow_field(Machine *machine, const Syntax *statement) {
    Tick *tick = machine->tick;
    Captures found = {0};
    Variable *field =
        syntax_matches(statement, ": $1 $2", &found) && found.parts[2]->form == FORM_MEMBER
            ? variable_at(machine, found.parts[2])
            : NULL;
    if (!field || !is_varying(machine, field) || field->length ||
        field->type != type_of(statement->type) || cell_of(machine, field, 0)->is_written ||
        GPOINTER_TO_UINT(g_hash_table_lookup(tick->mentions, field->name)) != 2) {
        return false;
    }
    bind_name(machine, found.parts[1]->text, field);
    g_hash_table_add(tick->borrowed, field);
    return true;
}

static bool return_field(Machine *machine, const Syntax *statement) {
    Captures found = {0};
    Variable *field =
        syntax_matches(statement, "= $1 $2", &found) && found.parts[1]->form == FORM_MEMBER
            ? variable_at(machine, found.parts[1])
            : NULL;
    return field && is_variable(machine, found.parts[2], field) &&
           g_hash_table_remove(machine->tick->borrowed, field);
}

// ---- -vec

static bool is_fresh(Machine *machine, Variable *variable) {
    return variable && !variable->step && !variable->role &&
           (variable->length ? !variable->accesses : !cell_of(machine, variable, 0)->is_enrolled);
}

static bool is_int_field(const Variable *variable) {
    return variable && variable->persists && variable->type == TYPE_INT && !variable->length;
}

// The sum in a step is not in the graph. It cannot wrap if it starts from 0 and is kept small.
static void note_step(Machine *machine, Variable *term, int64_t size) {
    machine->graph->had_unseen_wrap |=
        !is_constant(machine, cell_of(machine, term, 0)->value, 0) || size > INT32_MAX / 2;
}

// A ring's index moves on before its vector by the length of the one before, and a waveform's
// after it.
static bool step_index(Machine *machine, const Syntax *statement) {
    Captures found = {0};
    bool is_ring = syntax_matches(statement, "= $1 & + $1 $2 $3", &found);
    bool is_cycle = !is_ring && syntax_matches(statement, "= $1 % + $1 $2 $3", &found);
    if (!is_ring && !is_cycle && !syntax_matches(statement, "= $1 $2", &found)) {
        return false;
    }
    Variable *index = variable_at(machine, found.parts[1]);
    Variable *other = variable_at(machine, found.parts[2]);
    if (!is_int_field(index) || !other) {
        return false;
    }
    if (is_ring && is_fresh(machine, index) && is_int_field(other) && is_fresh(machine, other) &&
        other != index && size_in(found.parts[3])) {
        other->step = STEP_STORE;
        other->partner = index;
        index->step = STEP_RING_HALF;
        index->step_size = size_in(found.parts[3]) + 1;
        note_step(machine, index, index->step_size);
        note_step(machine, other, index->step_size);
        return true;
    }
    if (is_ring || other != machine->tick->vector_length) {
        return false;
    }
    if (is_cycle && size_in(found.parts[3]) && !index->step &&
        !cell_of(machine, index, 0)->is_written) {
        index->step = STEP_CYCLE;
        index->step_size = size_in(found.parts[3]);
        note_step(machine, index, index->step_size);
        return true;
    }
    if (!is_cycle && index->step == STEP_STORE && index->partner->step == STEP_RING_HALF) {
        index->partner->step = STEP_RING;
        return true;
    }
    return false;
}

// The last samples of a local array are kept in a field, and copied to its start next time.
static bool copy_history(Machine *machine, Captures loop) {
    bool is_load = syntax_matches(loop.parts[3], "{ = [] $4 $1 [] $5 $1", &loop);
    if (!is_load && !(syntax_matches(loop.parts[3], "{ = [] $5 $1 [] $4 + $6 $1", &loop) &&
                      is_variable(machine, loop.parts[6], machine->tick->vector_length))) {
        return false;
    }
    Variable *local = variable_at(machine, loop.parts[4]);
    Variable *field = variable_at(machine, loop.parts[5]);
    int64_t size = size_in(loop.parts[2]);
    if (!local || !field || local->persists || !size || local->type != field->type ||
        MIN(local->length, field->length) < size) {
        return false;
    }
    bind_fixed(machine, loop.parts[1], new_obstacle(machine, "this use of the variable of a loop"));
    if (is_load && is_fresh(machine, local) && is_fresh(machine, field) &&
        holds_zeros(machine, field) && !field->cells) {
        local->step = STEP_HISTORY_HALF;
        local->step_size = size;
        local->partner = field;
        field->step = STEP_STORE;
        return true;
    }
    bool is_store = !is_load && local->step == STEP_HISTORY_HALF && local->partner == field &&
                    local->step_size == size && local->accesses;
    if (is_store) {
        local->step = STEP_HISTORY;
    }
    return is_store;
}

static bool execute_between_passes(Machine *machine, const Syntax *statement) {
    Tick *tick = machine->tick;
    Captures found = {0};
    if (is_counting_loop(statement, &found) &&
        is_variable(machine, found.parts[2], tick->vector_length)) {
        run_pass(machine, found, BETWEEN_PASSES);
        return true;
    }
    if (statement == tick->length_declaration) {
        Variable *length = variable_new(machine, statement, false);
        bind_name(machine, length->name, length);
        bind_fixed(machine, statement->parts[0],
                   new_obstacle(machine, "this use of the length of a vector"));
        tick->vector_length = length;
        return true;
    }
    if (statement->form == FORM_BLOCK ||
        (statement->form == FORM_DECLARATION && (statement->type.stars || statement->count == 1))) {
        return false;
    }
    if (!(found.parts[3] ? copy_history(machine, found) : step_index(machine, statement))) {
        unsupported(machine, "this statement between the loops of a vector");
    }
    return true;
}

static const Syntax *first_int_declared(const Syntax *block) {
    for (size_t i = 0; i < block->count; i++) {
        if (block->parts[i]->form == FORM_DECLARATION &&
            type_of(block->parts[i]->type) == TYPE_INT) {
            return block->parts[i];
        }
    }
    return block;
}

// Whether a function gives the lesser of two ints.
static bool is_least(Machine *machine, const Syntax *name) {
    Value two[] = {int_value(new_obstacle(machine, "")), int_value(new_obstacle(machine, ""))};
    Value result = call(machine, name->text, two, 2);
    return result.type == TYPE_INT &&
           result.node == operate(machine, OP_MIN, two[0].node, two[1].node);
}

// -lv 1 has one loop. -lv 0 has one for whole vectors, and then an `if` for the remaining samples.
static bool run_vectors(Machine *machine, const Syntax *statement) {
    Tick *tick = machine->tick;
    Captures loop = {0};
    bool has_rest = syntax_matches(statement, "for = $1 0 <= $1 - $2 $4 = $1 + $1 $4 $3", &loop);
    if (!has_rest && !syntax_matches(statement, "for = $1 0 < $1 $2 = $1 + $1 $4 $3", &loop)) {
        return false;
    }
    tick->length_declaration = first_int_declared(loop.parts[3]);
    tick->vector_size = size_in(loop.parts[4]);
    if (!is_variable(machine, loop.parts[2], tick->count) || !tick->vector_size ||
        !(has_rest ? syntax_matches(tick->length_declaration, ": $5 $4", &loop)
                   : syntax_matches(tick->length_declaration, ": $5 () $6 $4 - $2 $1", &loop) &&
                         is_least(machine, loop.parts[6]))) {
        return false;
    }
    tick->stage = BETWEEN_PASSES;
    tick->vector = new_obstacle(machine, "this use of the position of a vector");
    bind_fixed(machine, loop.parts[1], tick->vector);
    execute(machine, loop.parts[3]);
    tick->main_loop = has_rest ? loop : (Captures){0};
    tick->stage = AFTER_LOOP;
    return true;
}

static bool is_rest_of_vectors(Machine *machine, const Syntax *statement) {
    Tick *tick = machine->tick;
    Captures loop = tick->main_loop;
    const Syntax *body = loop.parts[3];
    bool is_same = body && syntax_matches(statement, "if < $1 $2 $7", &loop) &&
                   loop.parts[7]->count == body->count &&
                   is_variable(machine, loop.parts[2], tick->count) &&
                   c_evaluate(machine, loop.parts[1]).node == tick->vector;
    for (size_t i = 0; is_same && i < body->count; i++) {
        const Syntax *own = loop.parts[7]->parts[i];
        is_same = body->parts[i] == tick->length_declaration
                      ? syntax_matches(own, ": $5 - $2 $1", &loop) && type_of(own->type) == TYPE_INT
                      : syntax_equal(body->parts[i], own);
    }
    tick->main_loop = is_same ? (Captures){0} : tick->main_loop;
    return is_same;
}

bool execute_frame(Machine *machine, const Syntax *statement) {
    Tick *tick = machine->tick;
    Captures loop = {0};
    if (tick->stage == BETWEEN_PASSES) {
        return execute_between_passes(machine, statement);
    }
    if (tick->stage == AFTER_LOOP) {
        if (!is_rest_of_vectors(machine, statement) &&
            (tick->main_loop.parts[3] || !return_field(machine, statement))) {
            unsupported(machine, "this statement after the loop over the samples");
        }
        return true;
    }
    if (is_counting_loop(statement, &loop) && is_variable(machine, loop.parts[2], tick->count)) {
        run_pass(machine, loop, AFTER_LOOP);
        return true;
    }
    // What vectors leave in their fields is not followed, so they cannot fill a table.
    return (tick->calls == 1 && run_vectors(machine, statement)) ||
           borrow_field(machine, statement);
}

// ---- A whole tick

static void count_in(GHashTable *table, const char *name, unsigned bits, unsigned more) {
    g_hash_table_insert(
        table, (char *)name,
        GUINT_TO_POINTER((GPOINTER_TO_UINT(g_hash_table_lookup(table, name)) | bits) + more));
}

static void survey_names(const Tick *tick, const Syntax *body) {
    g_autoptr(Arena) arena = arena_new();
    const GPtrArray *trees = syntax_trees(arena, body);
    for (guint i = 0; i < trees->len; i++) {
        const Syntax *tree = trees->pdata[i];
        if (tree->form == FORM_MEMBER) {
            count_in(tick->mentions, tree->parts[1]->text, 0, 1);
        }
        if (tree->form == FORM_ASSIGNMENT) {
            const Syntax *place = tree->parts[0];
            bool is_element = place->form == FORM_INDEX;
            bool is_constant_index = is_element && place->parts[1]->form == FORM_NUMBER;
            place = is_element ? place->parts[0] : place;
            count_in(tick->assigned, (place->form == FORM_MEMBER ? place->parts[1] : place)->text,
                     ASSIGNED | (is_constant_index ? ASSIGNED_BY_CONSTANT : 0), 0);
        }
    }
}

static void close_tick(Machine *machine) {
    const Tick *tick = machine->tick;
    bool is_whole = tick->stage == AFTER_LOOP && !tick->main_loop.parts[3] &&
                    g_hash_table_size(tick->borrowed) == 0;
    for (size_t i = 0; i < tick->output_count; i++) {
        is_whole &= tick->outputs[i] != NO_NODE;
    }
    if (!is_whole) {
        unsupported(machine, "a function that does not compute every sample, or keep its state,");
        return;
    }
    for (guint i = 0; i < machine->host.bargraphs->len && machine->host.garbage == NO_NODE; i++) {
        tick->outputs[tick->output_count + i] =
            shown_by(machine, machine->host.bargraphs->pdata[i]);
    }
    close_cells(machine);
    for (guint i = 0; i < tick->arrays->len && !has_failed(machine); i++) {
        close_array(machine, tick->arrays->pdata[i]);
    }
    for (guint i = 0; i < tick->cells->len; i++) {
        Cell *cell = tick->cells->pdata[i];
        // A later loop would find the last sample of the vector in it.
        if (cell->is_written && cell->first_pass && cell->first_pass != cell->last_pass) {
            unsupported(machine, "using `%s` in two loops", cell->variable->name);
        }
        cell->is_enrolled = false;
        cell->value = cell->is_written ? NO_NODE : cell->value;
        cell->is_written = false;
    }
}

const NodeId *run_tick(Machine *machine, CFunction *function, const Value *arguments,
                       size_t argument_count, size_t count) {
    Arena *arena = machine->arena;
    Tick tick = {.calls = machine->calls + 1,
                 .assigned = arena_table(arena, g_str_hash, g_str_equal),
                 .mentions = arena_table(arena, g_str_hash, g_str_equal),
                 .borrowed = arena_table(arena, NULL, NULL),
                 .sample = new_obstacle(machine, "this use of the index of a sample"),
                 .vector = NO_NODE,
                 .cells = arena_pointers(arena),
                 .arrays = arena_pointers(arena),
                 .reads = arena_array(arena, sizeof(PendingRead)),
                 .outputs = ARENA_NEW(arena, NodeId, count + machine->host.bargraphs->len),
                 .output_count = count};
    for (size_t i = 0; i < count; i++) {
        tick.outputs[i] = NO_NODE;
    }
    survey_names(&tick, function->body);
    machine->tick = &tick;
    g_ptr_array_set_size(machine->scopes, 0);
    enter_function(machine, function, arguments, argument_count);
    machine->place = function->head;
    if (!has_failed(machine)) {
        close_tick(machine);
    }
    machine->tick = NULL;
    return has_failed(machine) ? NULL : tick.outputs;
}

void fill_table(Machine *machine, CFunction *function, const Value *arguments) {
    Variable *table = arguments[2].target;
    if (machine->tick || !table || !table->persists || table->data ||
        !is_constant(machine, arguments[2].node, 0) || arguments[1].type != TYPE_INT ||
        !is_constant(machine, arguments[1].node, (double)table->length) || !table->length) {
        unsupported(machine, "filling a table in this way");
        return;
    }
    guint first = machine->guards->len;
    note_write(machine, table);
    table->role = ROLE_FILLED;
    const NodeId *generator = run_tick(machine, function, arguments, 3, 1);
    table->role = ROLE_PLAIN;
    bool may_fail = generator && machine->guards->len > first;
    table->generator = generator ? with_guards(machine, *generator, first) : NO_NODE;
    // It is filled even if nothing reads it.
    if (may_fail) {
        read_element(machine, table, constant(machine, KIND_INT, 0));
    }
}
