#include "semantics/base/number_text.h"
#include "semantics/c/machine.h"

enum { MOST_CALL_DEPTH = 16, MOST_BLOCK_DEPTH = 200 };

static void leave_names(Machine *machine, Names *names, Names *outer) {
    g_clear_pointer(&names->variables, g_hash_table_unref);
    machine->names = outer;
}

void bind_fixed(Machine *machine, const Syntax *name, NodeId node) {
    Variable *variable = variable_at(machine, name);
    if (!variable || variable->persists || variable->type != TYPE_INT || variable->length ||
        variable->role || cell_of(machine, variable, 0)->was_read) {
        unsupported(machine, "this variable of a loop");
        return;
    }
    // It has no value of use once its loop has ended.
    Cell *cell = cell_of(machine, variable, 0);
    cell->value = node;
    cell->home = machine->scope;
    cell->last_pass = machine->tick->pass;
    variable->role = ROLE_FIXED;
}

bool is_counting_loop(const Syntax *statement, Captures *captures) {
    return syntax_matches(statement, "for = $1 0 < $1 $2 = $1 + $1 1 $3", captures);
}

static const double *initial_data(Machine *machine, const Variable *array, const Syntax *values) {
    if ((int64_t)values->count != array->length || !array->persists) {
        unsupported(machine, "this initializer");
        return NULL;
    }
    double *data = ARENA_NEW(machine->graph->context->arena, double, values->count);
    for (size_t i = 0; i < values->count; i++) {
        NodeId id = converted(machine, c_evaluate(machine, values->parts[i]), array->type).node;
        data[i] = node_at(machine, node_at(machine, id)->op == OP_LITERAL
                                       ? id
                                       : unsupported(machine, "this initializer"))
                      ->value;
    }
    return data;
}

static void name_signal(Machine *machine, const char *name, Value value) {
    if (machine->tick && machine->calls == 1 && type_is_number(value.type)) {
        graph_add_name(machine->graph, arena_strdup(machine->graph->context->arena, name),
                       value.node, false);
    }
}

static void declare(Machine *machine, const Syntax *declaration) {
    Variable *variable = variable_new(machine, declaration, machine->names == &machine->globals);
    bind_name(machine, variable->name, variable);
    if (declaration->count > 1 && variable->length) {
        variable->data = initial_data(machine, variable, declaration->parts[1]);
    } else if (declaration->count > 1) {
        Value value = c_evaluate(machine, declaration->parts[1]);
        initialize(machine, variable, declaration->type, value);
        name_signal(machine, variable->name, value);
    }
}

static void execute_assignment(Machine *machine, const Syntax *statement) {
    Value value = c_evaluate(machine, statement->parts[1]);
    Captures found = {0};
    assign_to(machine, statement->parts[0], value);
    if (syntax_matches(statement->parts[0], "[] -> $1 $2 0", &found)) {
        name_signal(machine, found.parts[2]->text, value);
    }
}

static void execute_in(Machine *machine, const Syntax *body, NodeId runs, const Syntax *counter) {
    if (!machine->tick || machine->tick->stage != IN_PASS) {
        unsupported(machine, "a condition outside the loop over the samples");
        return;
    }
    const Scope *outer = machine->scope;
    machine->scope = enter_scope(machine, runs, counter != NULL);
    if (counter && !has_failed(machine)) {
        bind_fixed(machine, counter, machine->scope->run);
    }
    execute(machine, body);
    machine->scope = outer;
}

static void execute_if(Machine *machine, const Syntax *statement) {
    NodeId condition = truth_of(machine, c_evaluate(machine, statement->parts[0]));
    if (is_constant(machine, condition, 1)) {
        execute(machine, statement->parts[1]);
    } else if (!is_constant(machine, condition, 0)) {
        execute_in(machine, statement->parts[1], condition, NULL);
    }
}

// Zeroes a whole array at once: it may have millions of cells.
static bool clear_array(Machine *machine, Captures loop) {
    int64_t length = 0;
    if (machine->tick || !syntax_matches(loop.parts[3], "{ = [] $4 $1 $5", &loop) ||
        loop.parts[5]->form != FORM_NUMBER || *loop.parts[2]->text == '0' ||
        !parse_integer(loop.parts[2]->text, 1, INT32_MAX, &length)) {
        return false;
    }
    Variable *array = variable_at(machine, loop.parts[4]);
    const Variable *counter = variable_at(machine, loop.parts[1]);
    if (!counter || counter->type != TYPE_INT || !array || !array->persists || array->data ||
        array->length != length ||
        !is_constant(machine, c_evaluate(machine, loop.parts[5]).node, 0)) {
        return false;
    }
    note_write(machine, array);
    array->cells = NULL;
    array->generator = NO_NODE;
    array->is_spent = false;
    assign_to(machine, loop.parts[1], c_evaluate(machine, loop.parts[2]));
    return true;
}

// In a tick, a loop that counts up to a variable is a clock. Any other is unrolled.
static void execute_for(Machine *machine, const Syntax *statement) {
    Captures loop = {0};
    bool counts = is_counting_loop(statement, &loop);
    if (counts && clear_array(machine, loop)) {
        return;
    }
    Variable *bound = counts && machine->tick ? variable_at(machine, loop.parts[2]) : NULL;
    if (bound && bound->type == TYPE_INT && !bound->length && !is_varying(machine, bound)) {
        NodeId runs = c_evaluate(machine, loop.parts[2]).node;
        // The loop reads its bound again in each round, so may not change it.
        cell_of(machine, bound, 0)->was_read_elsewhere = true;
        execute_in(machine, loop.parts[3], runs, loop.parts[1]);
        return;
    }
    for (execute(machine, statement->parts[0]); !has_failed(machine);
         execute(machine, statement->parts[2])) {
        NodeId goes_on = truth_of(machine, c_evaluate(machine, statement->parts[1]));
        if (!is_constant(machine, goes_on, 1)) {
            if (!is_constant(machine, goes_on, 0)) {
                unsupported(machine, "a loop of this form");
            }
            return;
        }
        execute(machine, statement->parts[3]);
    }
}

static void execute_block(Machine *machine, const Syntax *block) {
    Names names = {machine->names, NULL, machine->names->depth + 1};
    machine->names = &names;
    if (names.depth > MOST_BLOCK_DEPTH) {
        unsupported(machine, "nesting blocks so deeply");
    }
    for (size_t i = 0; i < block->count; i++) {
        execute(machine, block->parts[i]);
    }
    leave_names(machine, &names, names.outer);
}

void execute(Machine *machine, const Syntax *statement) {
    Context *context = machine->graph->context;
    machine->place = statement;
    if (++machine->steps > context_limit(context, LIMIT_STEPS) && !has_failed(machine)) {
        report_limit(context, LIMIT_STEPS, statement->span, "reading this code");
    }
    if (has_failed(machine) ||
        (machine->tick && machine->tick->stage != IN_PASS &&
         machine->calls == machine->tick->calls && execute_frame(machine, statement))) {
        return;
    }
    switch (statement->form) {
    case FORM_DECLARATION: declare(machine, statement); break;
    case FORM_ASSIGNMENT: execute_assignment(machine, statement); break;
    case FORM_BLOCK: execute_block(machine, statement); break;
    case FORM_IF: execute_if(machine, statement); break;
    case FORM_FOR: execute_for(machine, statement); break;
    case FORM_CALL: c_evaluate(machine, statement); break;
    default: unsupported(machine, "this statement");
    }
}

static Value execute_body(Machine *machine, const CFunction *function) {
    const Syntax *body = function->body;
    const Syntax *last = body->count ? body->parts[body->count - 1] : body;
    bool returns = last->form == FORM_RETURN;
    for (size_t i = 0; i + returns < body->count; i++) {
        execute(machine, body->parts[i]);
    }
    Value result = returns ? c_evaluate(machine, last->parts[0]) : (Value){0};
    CType type = function->head->type;
    if (returns && type.stars && result.type != TYPE_OBJECT) {
        return int_value(unsupported(machine, "returning a pointer"));
    }
    return !returns     ? result
           : type.stars ? as_pointer(machine, result, type)
                        : converted(machine, result, type_of(type));
}

// A host knows nothing of the code's prototypes, so it converts no argument. `restrict` promises
// that no other argument is the same instance.
static bool fits_parameter(const Machine *machine, const Variable *parameter,
                           const Value *arguments, size_t index) {
    Value argument = arguments[index];
    bool is_count = index == 1 && machine->tick && !machine->tick->count;
    bool fits = (machine->calls > 1 && !is_count) || !type_is_number(argument.type) ||
                argument.type == parameter->type;
    for (size_t i = 0; argument.fields && i < index; i++) {
        fits &= arguments[i].fields != argument.fields;
    }
    return fits;
}

Value enter_function(Machine *machine, CFunction *function, const Value *arguments, size_t count) {
    const Syntax *parameters = function->parameters;
    if (count != parameters->count || machine->calls == MOST_CALL_DEPTH) {
        return int_value(unsupported(machine, "this call of `%s`", function->head->parts[0]->text));
    }
    Names *outer = machine->names;
    Names names = {&machine->globals, NULL, outer->depth};
    machine->names = &names;
    machine->calls++;
    for (size_t i = 0; i < count; i++) {
        Variable *parameter = variable_new(machine, parameters->parts[i], false);
        bind_name(machine, parameter->name, parameter);
        machine->place = parameters->parts[i];
        if (!fits_parameter(machine, parameter, arguments, i)) {
            unsupported(machine, "this argument for `%s`", parameter->name);
        }
        initialize(machine, parameter, parameters->parts[i]->type, arguments[i]);
        if (i == 1 && machine->tick && !machine->tick->count) {
            machine->tick->count = parameter;
            parameter->role = ROLE_FIXED;
        }
    }
    Value result = execute_body(machine, function);
    machine->calls--;
    leave_names(machine, &names, outer);
    return result;
}

static Value forget_object(Machine *machine, Value object) {
    if (object.fields && !machine->tick && g_hash_table_remove(machine->objects, object.fields)) {
        g_hash_table_remove_all(object.fields);
    } else {
        unsupported(machine, "this call of `free`");
    }
    return (Value){0};
}

Value call(Machine *machine, const char *name, const Value *arguments, size_t count) {
    CFunction *function = g_hash_table_lookup(machine->unit.functions, name);
    if (!function) {
        return g_str_equal(name, "free") && count == 1
                   ? forget_object(machine, arguments[0])
                   : library_call(machine, name, arguments, count);
    }
    if (count == 3 && g_str_has_prefix(name, "fill")) {
        fill_table(machine, function, arguments);
        return (Value){0};
    }
    // The survey of a tick's assignments and fields does not look into the functions that it calls.
    bool takes_numbers = true;
    for (size_t i = 0; i < count; i++) {
        takes_numbers &= type_is_number(arguments[i].type);
    }
    if (machine->tick && !(c_is_formula(function) && takes_numbers)) {
        return int_value(unsupported(machine, "a call of `%s` for each block or sample", name));
    }
    return enter_function(machine, function, arguments, count);
}
