#include "semantics/c/machine.h"

enum { MOST_ARGUMENTS = 8 };

static Variable *variable_named(const Machine *machine, const char *name) {
    for (const Names *names = machine->names; names; names = names->outer) {
        Variable *variable = names->variables ? g_hash_table_lookup(names->variables, name) : NULL;
        if (variable) {
            return variable;
        }
    }
    return NULL;
}

void bind_name(Machine *machine, const char *name, Variable *variable) {
    if (!machine->names->variables) {
        machine->names->variables = g_hash_table_new(g_str_hash, g_str_equal);
    }
    g_hash_table_insert(machine->names->variables, (char *)name, variable);
}

Variable *variable_at(Machine *machine, const Syntax *syntax) {
    if (syntax->form == FORM_NAME) {
        return variable_named(machine, syntax->text);
    }
    const Variable *object = syntax->form == FORM_MEMBER && syntax->parts[0]->form == FORM_NAME
                                 ? variable_named(machine, syntax->parts[0]->text)
                                 : NULL;
    return object && object->pointer.fields
               ? g_hash_table_lookup(object->pointer.fields, syntax->parts[1]->text)
               : NULL;
}

static Value pointer_to(Variable *target, NodeId offset) {
    return (Value){.type = TYPE_POINTER, .node = offset, .target = target};
}

static Value value_of_name(Machine *machine, const Syntax *syntax) {
    Variable *variable = variable_at(machine, syntax);
    if (!variable && (g_str_equal(syntax->text, "INFINITY") || g_str_equal(syntax->text, "NAN"))) {
        return (Value){.type = TYPE_FLOAT,
                       .node =
                           constant(machine, KIND_FLOAT, *syntax->text == 'I' ? INFINITY : NAN)};
    }
    if (!variable) {
        return int_value(unsupported(machine, "the name `%s`",
                                     syntax->count ? syntax->parts[1]->text : syntax->text));
    }
    return variable->length ? pointer_to(variable, constant(machine, KIND_INT, 0))
           : variable->type == TYPE_POINTER
               ? variable->pointer
               : (Value){.type = variable->type,
                         .node = read_cell(machine, cell_of(machine, variable, 0))};
}

// `&a[i]`. It has no target after an error.
static Value element_at(Machine *machine, const Syntax *syntax) {
    Value base = c_evaluate(machine, syntax->parts[0]);
    Value index = c_evaluate(machine, syntax->parts[1]);
    machine->place = syntax;
    if (base.type != TYPE_POINTER || index.type != TYPE_INT ||
        (!base.target->length && base.target->role != ROLE_INPUT &&
         base.target->role != ROLE_OUTPUT)) {
        return int_value(unsupported(machine, "this index"));
    }
    return pointer_to(base.target, is_constant(machine, base.node, 0)
                                       ? index.node
                                       : operate(machine, OP_ADD, base.node, index.node));
}

static Value channel_at(Machine *machine, Value element) {
    bool is_input = element.target->role == ROLE_INPUTS;
    const Node *index = node_at(machine, element.node);
    if (index->op != OP_LITERAL || index->value < 0 ||
        index->value >= (double)element.target->length) {
        return int_value(unsupported(machine, "this channel"));
    }
    Variable channel = {.name = element.target->name,
                        .type = machine->real,
                        .role = is_input ? ROLE_INPUT : ROLE_OUTPUT,
                        .channel = (size_t)index->value};
    return pointer_to(ARENA_COPY(machine->arena, channel), constant(machine, KIND_INT, 0));
}

static Value value_of_element(Machine *machine, const Syntax *syntax) {
    Value element = element_at(machine, syntax);
    if (!element.target) {
        return element;
    }
    return element.target->role == ROLE_INPUTS || element.target->role == ROLE_OUTPUTS
               ? channel_at(machine, element)
               : (Value){.type = element.target->type,
                         .node = read_element(machine, element.target, element.node)};
}

// An offset is an int here and has 64 bits in C. They agree while a pointer stays in its array.
static Value address_of_element(Machine *machine, const Syntax *syntax) {
    Value element = element_at(machine, syntax);
    const Node *offset = node_at(machine, element.node);
    bool is_inside = !element.target || (machine->tick && element.node == machine->tick->vector) ||
                     (offset->op == OP_LITERAL && offset->value >= 0 &&
                      offset->value <= (double)element.target->length);
    return is_inside ? element : int_value(unsupported(machine, "this address"));
}

static Value value_of_unary(Machine *machine, const Syntax *syntax) {
    const Syntax *operand = syntax->parts[0];
    if (syntax->text[1] == '-') {
        Value value = c_evaluate(machine, operand);
        machine->place = syntax;
        return negated(machine, value);
    }
    if (operand->form == FORM_INDEX) {
        return address_of_element(machine, operand);
    }
    Variable *variable = variable_at(machine, operand);
    return variable && variable->persists && !variable->length
               ? pointer_to(variable, constant(machine, KIND_INT, 0))
               : int_value(unsupported(machine, "this address"));
}

static Value value_on_path(Machine *machine, const Syntax *syntax, NodeId condition, bool holds) {
    Path path = {machine->path, condition, holds};
    machine->path = &path;
    Value value = c_evaluate(machine, syntax);
    machine->path = path.outer;
    return value;
}

static Value value_of_choice(Machine *machine, const Syntax *syntax) {
    NodeId condition = truth_of(machine, c_evaluate(machine, syntax->parts[0]));
    Value then = value_on_path(machine, syntax->parts[1], condition, true);
    Value otherwise = value_on_path(machine, syntax->parts[2], condition, false);
    machine->place = syntax;
    return chosen(machine, condition, then, otherwise);
}

// `(T*)calloc(1, sizeof(T))`
static Value new_object(Machine *machine, const Syntax *cast) {
    Captures found = {0};
    const Syntax *fields = g_hash_table_lookup(machine->unit.structs, cast->type.base);
    if (machine->tick || !fields || cast->type.stars != 1 ||
        !syntax_matches(cast, "(cast) () calloc 1 () sizeof $1", &found) ||
        !g_str_equal(found.parts[1]->text, cast->type.base)) {
        return int_value(unsupported(machine, "this cast"));
    }
    Value object = {.type = TYPE_OBJECT,
                    .fields = arena_table(machine->arena, g_str_hash, g_str_equal)};
    for (size_t i = 0; i < fields->count; i++, machine->steps++) {
        Variable *field = variable_new(machine, fields->parts[i], true);
        g_hash_table_insert(object.fields, (char *)field->name, field);
    }
    machine->objects =
        machine->objects ? machine->objects : arena_table(machine->arena, NULL, NULL);
    g_hash_table_insert(machine->objects, object.fields, (char *)cast->type.base);
    return object;
}

static Value value_of_call(Machine *machine, const Syntax *syntax) {
    const Syntax *callee = syntax->parts[0];
    bool is_method = callee->form == FORM_MEMBER && machine->boxes;
    if (syntax->count > MOST_ARGUMENTS + 1 || (!is_method && callee->form != FORM_NAME)) {
        return int_value(unsupported(machine, "this call"));
    }
    Value arguments[MOST_ARGUMENTS] = {0};
    size_t count = 0;
    for (size_t i = 1 + is_method; i < syntax->count; i++) {
        arguments[count++] = c_evaluate(machine, syntax->parts[i]);
    }
    machine->place = syntax;
    if (is_method) {
        add_widget(machine, callee->parts[1]->text, arguments, count);
        return (Value){0};
    }
    return call(machine, callee->text, arguments, count);
}

static Value value_of(Machine *machine, const Syntax *syntax) {
    machine->place = syntax;
    switch (syntax->form) {
    case FORM_NAME:
    case FORM_MEMBER: return value_of_name(machine, syntax);
    case FORM_NUMBER: return number_value(machine, syntax->text);
    case FORM_STRING: return (Value){.type = TYPE_STRING, .text = syntax->text};
    case FORM_UNARY: return value_of_unary(machine, syntax);
    case FORM_CHOICE: return value_of_choice(machine, syntax);
    case FORM_INDEX: return value_of_element(machine, syntax);
    case FORM_CALL: return value_of_call(machine, syntax);
    default: break;
    }
    if (syntax->form == FORM_CAST && syntax->type.stars) {
        return new_object(machine, syntax);
    }
    Value first = c_evaluate(machine, syntax->parts[0]);
    Value second = syntax->count > 1 ? c_evaluate(machine, syntax->parts[1]) : first;
    machine->place = syntax;
    return syntax->form == FORM_CAST ? converted(machine, first, type_of(syntax->type))
                                     : combined(machine, syntax->text, first, second);
}

typedef struct {
    Machine *machine;
    const Syntax *syntax;
    Value value;
} Evaluation;

static void *evaluate_again(void *data) {
    Evaluation *evaluation = data;
    evaluation->value = value_of(evaluation->machine, evaluation->syntax);
    return NULL;
}

Value c_evaluate(Machine *machine, const Syntax *syntax) {
    Evaluation evaluation = {machine, syntax, int_value(0)};
    machine->steps++;
    if (has_failed(machine)) {
        return evaluation.value;
    }
    if (!deep_stack_is_low(&machine->unit.stack)) {
        return value_of(machine, syntax);
    }
    deep_stack_extend(&machine->unit.stack, syntax->span, evaluate_again, &evaluation);
    return evaluation.value;
}

static NodeId stored_as(Machine *machine, Value value, Type type) {
    return type == TYPE_INT || type == machine->real ? converted(machine, value, type).node
                                                     : unsupported(machine, "mixing these types");
}

static bool has_type(const Machine *machine, Value value, CType type) {
    if (value.type == TYPE_OBJECT) {
        return type.stars == 1 &&
               (value.fields
                    ? g_strcmp0(g_hash_table_lookup(machine->objects, value.fields), type.base) == 0
                    : g_strcmp0(value.text, type.base) == 0);
    }
    // Outside a tick, a pointer to a number could outlive its instance.
    if (value.type != TYPE_POINTER || !machine->tick) {
        return false;
    }
    bool is_list = value.target->role == ROLE_INPUTS || value.target->role == ROLE_OUTPUTS;
    return type.stars == 1U + is_list &&
           type_of((CType){.base = type.base}) == (is_list ? machine->real : value.target->type);
}

Value as_pointer(Machine *machine, Value value, CType type) {
    return has_type(machine, value, type)
               ? value
               : int_value(unsupported(machine, "this value for a pointer to `%s`", type.base));
}

static void assign(Machine *machine, Variable *variable, Value value) {
    if (variable->type == TYPE_POINTER || variable->length) {
        unsupported(machine, "this assignment to `%s`", variable->name);
    } else {
        write_cell(machine, cell_of(machine, variable, 0),
                   stored_as(machine, value, variable->type));
    }
}

void initialize(Machine *machine, Variable *variable, CType type, Value value) {
    if (variable->type == TYPE_POINTER) {
        variable->pointer = as_pointer(machine, value, type);
    } else {
        assign(machine, variable, value);
    }
}

void assign_to(Machine *machine, const Syntax *place, Value value) {
    Variable *variable = variable_at(machine, place);
    Value element = place->form == FORM_INDEX ? element_at(machine, place) : (Value){0};
    machine->place = place;
    note_write(machine, variable ? variable : element.target);
    if (variable) {
        assign(machine, variable, value);
    } else if (element.target) {
        write_element(machine, element.target, element.node,
                      stored_as(machine, value, element.target->type));
    } else {
        unsupported(machine, "this assignment");
    }
}
