// Adding nodes, each in the scope in which it is computed.
#include "semantics/c/machine.h"

enum { MOST_SCOPE_DEPTH = 64 };

NodeId unsupported(Machine *machine, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *what = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (!has_failed(machine)) {
        report_error(machine->graph->context, ERROR_UNSUPPORTED, origin_here(machine)->span,
                     "%s is not supported in generated C", what);
    }
    return constant(machine, KIND_INT, 0);
}

const Origin *origin_here(const Machine *machine) {
    Context *context = machine->graph->context;
    Origin origin = {machine->place ? machine->place->span : context_span(context), NULL, NULL};
    return ARENA_COPY(context->arena, origin);
}

static NodeId noted(Machine *machine, NodeId id, NodeNote note) {
    if (id == machine->notes->len) {
        node_at(machine, id)->origin = origin_here(machine);
        g_array_append_val(machine->notes, note);
    }
    return id;
}

static NodeId shared(Machine *machine, Node node, NodeNote note) {
    node.origin = &(Origin){.span = context_span(machine->graph->context)};
    return noted(machine, sharing_add(machine->sharing, node), note);
}

NodeId new_node(Machine *machine, Node node, const Scope *scope) {
    node.origin = origin_here(machine);
    bool is_timed = node.op == OP_ALIAS || operator_of(node.op)->traits & TIMED;
    return noted(machine, graph_add(machine->graph, node),
                 (NodeNote){.scope = scope, .is_timed = is_timed});
}

NodeId new_alias(Machine *machine, const Scope *scope) {
    NodeId itself = machine->graph->count;
    return new_node(machine, (Node){.op = OP_ALIAS, .arity = 1, .operands = &itself}, scope);
}

NodeId new_obstacle(Machine *machine, const char *what) {
    NodeId id = new_alias(machine, machine->scope);
    note_of(machine, id)->obstacle = what;
    return id;
}

NodeId constant(Machine *machine, Kind kind, double value) {
    return shared(machine, (Node){.op = OP_LITERAL, .kind = kind, .value = value}, (NodeNote){0});
}

bool is_constant(const Machine *machine, NodeId id, double value) {
    const Node *node = id == NO_NODE ? NULL : node_at(machine, id);
    return node && node->op == OP_LITERAL &&
           (node->kind == KIND_INT ? node->value == value : same_number(node->value, value));
}

bool is_within(const Scope *inner, const Scope *outer) {
    while (inner && inner != outer) {
        inner = inner->outer;
    }
    return inner == outer;
}

static NodeId across(Machine *machine, Op op, NodeId id, const Scope *scope) {
    Node node = {.op = op, .arity = 2, .operands = (NodeId[]){id, scope->clock}};
    return shared(machine, node,
                  (NodeNote){.scope = op == OP_HOLD ? scope->outer : scope, .is_timed = true});
}

NodeId bring(Machine *machine, NodeId id, const Scope *scope) {
    NodeNote note = *note_of(machine, id);
    if (!note.is_timed || note.scope == scope) {
        return id;
    }
    return scope && is_within(scope, note.scope)
               ? across(machine, OP_SAMPLE, bring(machine, id, scope->outer), scope)
               : bring(machine, across(machine, OP_HOLD, id, note.scope), scope);
}

NodeId bare(const Machine *machine, NodeId id) {
    for (const Node *node = node_at(machine, id);
         (node->op == OP_ALIAS && node->operands[0] != id) || node->op == OP_SAMPLE;
         node = node_at(machine, id)) {
        id = node->operands[0];
    }
    return id;
}

void note_bounded(const Machine *machine, NodeId id) {
    note_of(machine, bare(machine, id))->is_bounded = true;
}

static NodeId pointwise(Machine *machine, Op op, NodeId *operands, size_t arity) {
    Node node = {.op = op, .arity = (uint32_t)arity, .operands = operands};
    NodeNote note = {0};
    for (size_t i = 0; i < node.arity; i++) {
        const NodeNote *own = note_of(machine, operands[i]);
        note.is_timed |= own->is_timed;
        note.scope = is_within(own->scope, note.scope) ? own->scope : note.scope;
    }
    for (size_t i = 0; i < node.arity; i++) {
        operands[i] = is_within(note.scope, note_of(machine, operands[i])->scope)
                          ? bring(machine, operands[i], note.scope)
                          : unsupported(machine, "mixing the values of two clocks");
    }
    return shared(machine, node, note);
}

// What wraps or traps is not folded, so that the intervals find it.
static bool is_defined_in_c(Op op, double a, double b) {
    if (operator_is_undefined(op, a, b)) {
        return false;
    }
    return fits_int(op == OP_SHL                           ? ldexp(a, (int)b)
                    : op == OP_MOD                         ? a / b
                    : op_is_arithmetic(op) || op == OP_ABS ? operator_apply(op, KIND_FLOAT, a, b)
                                                           : 0);
}

NodeId operate(Machine *machine, Op op, NodeId a, NodeId b) {
    const Node *x = node_at(machine, a);
    const Node *y = b == NO_NODE ? x : node_at(machine, b);
    bool are_ints =
        x->op == OP_LITERAL && y->op == OP_LITERAL && x->kind == KIND_INT && y->kind == KIND_INT;
    if (are_ints && op_is_numeric(op) && is_defined_in_c(op, x->value, y->value)) {
        Number result = operator_fold(op, (Number[]){{KIND_INT, x->value}, {KIND_INT, y->value}},
                                      machine->graph->context->settings.precision);
        return constant(machine, result.kind, result.value);
    }
    return pointwise(machine, op, (NodeId[]){a, b}, MIN(operator_of(op)->arity, 2));
}

// `run == runs - 1`, in a loop that repeats.
static bool is_last_run(const Machine *machine, const Node *test) {
    const Scope *scope = machine->scope;
    if (!scope || !scope->repeats || test->op != OP_EQ || test->operands[0] != scope->run) {
        return false;
    }
    const Node *runs = node_at(machine, scope->runs);
    const Node *last = node_at(machine, bare(machine, test->operands[1]));
    bool is_last = runs->op == OP_LITERAL
                       ? is_constant(machine, test->operands[1], runs->value - 1)
                       : last->op == OP_SUB &&
                             bare(machine, last->operands[0]) == bare(machine, scope->runs) &&
                             is_constant(machine, last->operands[1], 1);
    if (is_last) {
        note_bounded(machine, test->operands[1]);
    }
    return is_last;
}

NodeId select_between(Machine *machine, NodeId condition, NodeId then, NodeId otherwise) {
    const Node *test = node_at(machine, condition);
    if (test->op == OP_LITERAL) {
        return test->value != 0 ? then : otherwise;
    }
    if (is_last_run(machine, test) && is_constant(machine, otherwise, 0) &&
        note_of(machine, then)->scope != machine->scope) {
        return across(machine, OP_STUFF, bring(machine, then, machine->scope->outer),
                      machine->scope);
    }
    return pointwise(machine, OP_SELECT2, (NodeId[]){condition, otherwise, then}, 3);
}

NodeId timed(Machine *machine, Node node, const Scope *scope) {
    for (size_t i = operand_is_generator(&node, 0); i < node.arity; i++) {
        node.operands[i] = bring(machine, node.operands[i], scope);
    }
    NodeId id = new_node(machine, node, scope);
    note_of(machine, id)->is_timed = true;
    return id;
}

// Two `if`s with one condition are one scope. An `if` round a loop that runs as often as its
// condition says adds nothing.
const Scope *enter_scope(Machine *machine, NodeId runs, bool repeats) {
    const Scope *outer = machine->scope;
    const Node *test = outer && !outer->repeats ? node_at(machine, outer->runs) : NULL;
    if (repeats && test && test->op == OP_NE && test->operands[0] == runs &&
        is_constant(machine, test->operands[1], 0)) {
        outer = outer->outer;
    }
    for (guint i = machine->scopes->len; !repeats && i-- > 0; machine->steps++) {
        const Scope *known = machine->scopes->pdata[i];
        if (known->outer == outer && known->runs == runs) {
            return known;
        }
    }
    if (outer && outer->depth == MOST_SCOPE_DEPTH) {
        unsupported(machine, "nesting clocks so deeply");
        return outer;
    }
    NodeId clock = bring(machine, runs, outer);
    if (!note_of(machine, clock)->is_timed) {
        clock = timed(machine, (Node){.op = OP_PIN, .arity = 1, .operands = &clock}, outer);
    }
    Scope *scope =
        arena_copy(machine->arena,
                   &(Scope){outer, runs, clock, repeats, NO_NODE, outer ? outer->depth + 1 : 1},
                   sizeof *scope);
    if (repeats) {
        scope->run = new_alias(machine, scope);
        note_of(machine, scope->run)->obstacle = "this use of the variable of a clock's loop";
    } else {
        g_ptr_array_add(machine->scopes, scope);
    }
    return scope;
}

void guard(Machine *machine, NodeId id, const Scope *scope) {
    NodeId zero = constant(machine, KIND_INT, 0);
    for (const Path *path = machine->path; path; path = path->outer, machine->steps++) {
        id = select_between(machine, path->condition, path->holds ? id : zero,
                            path->holds ? zero : id);
    }
    if (scope) {
        id = bring(machine,
                   timed(machine, (Node){.op = OP_PIN, .arity = 1, .operands = &id}, scope), NULL);
    }
    g_array_append_val(machine->guards, id);
}

NodeId with_guards(Machine *machine, NodeId id, guint first) {
    for (guint i = first; i < machine->guards->len; i++) {
        id = operate(machine, OP_ATTACH, id, g_array_index(machine->guards, NodeId, i));
    }
    g_array_set_size(machine->guards, first);
    return id;
}
