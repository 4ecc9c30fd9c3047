// Application, of functions and of diagrams.
#include "semantics/faust/expand/expander.h"

#include "semantics/faust/wires.h"

const Box *function_head(const Box *function) {
    while (function->kind == BOX_PARTIAL) {
        function = function->left;
    }
    return function;
}

static uint32_t missing_arguments(const Box *function) {
    return function->kind == BOX_PARTIAL ? function->missing
                                         : function->closure.expr->function->arity;
}

// An argument that is integer arithmetic stands for its result, so that f(n - 2) and f(n - 1 - 1)
// are one call.
static Box *simplest(Expander *expander, Box *argument) {
    if (argument->traits & HAS_NON_INTEGER || argument->kind == BOX_NUMBER ||
        box_bare(argument)->kind == BOX_GROUP) {
        return argument;
    }
    Constant constant = fold_value(&expander->folder, argument);
    return constant.known && constant.exact
               ? box_number(&expander->store, constant, argument->place)
               : argument;
}

static const Rule *bind_arguments(Expander *expander, const Box *call, const Place *place,
                                  Environment **scope) {
    const Box *head = function_head(call);
    const Function *function = head->closure.expr->function;
    g_auto(Wires) room = {0};
    Box **arguments = WIRES(&room, Box *, function->arity);
    for (uint32_t i = function->arity; i-- > 0; call = call->left) {
        arguments[i] = call->right;
    }
    if (!function->is_lambda) {
        return match_rules(expander, head, arguments, place, scope);
    }
    *scope = environment_of_parameters(expander, function->rules->variables, function->arity,
                                       head->closure.environment);
    for (uint32_t i = 0; i < function->arity; i++) {
        (*scope)->bindings[i].value = arguments[i];
    }
    return function->rules;
}

// Equal calls are one class, so each is evaluated once.
static Box *give_argument(Expander *expander, Box *function, Box *argument, const Place *place) {
    Box model = {.kind = BOX_PARTIAL,
                 .left = function,
                 .right = simplest(expander, argument),
                 .missing = missing_arguments(function) - 1,
                 .place = function->place};
    Box *call = model.right ? box_make(&expander->store, &model) : NULL;
    if (!call || call->missing) {
        return call;
    }
    BoxClass *class = call->class;
    Environment *scope = NULL;
    const Rule *rule = class->result ? NULL : bind_arguments(expander, call, place, &scope);
    if (rule) {
        class->result = evaluate_body(expander, rule->body, scope, place, &class->busy);
    }
    return class->result;
}

// Given one of its two inputs, an infix operator keeps the first free: /(2) is _, 2 : /
static bool takes_second_first(const Box *box) {
    if (box->kind != BOX_PRIMITIVE) {
        return box->kind == BOX_CONTROL || box->kind == BOX_ENABLE;
    }
    Op op = box->op;
    return infix_priority(op) || op == OP_ATTACH || op == OP_CONCAT || op == OP_INDEX ||
           op == OP_UP || op == OP_DOWN;
}

// D(a, b) is a, b, _, _... : D
static Box *apply_diagram(Expander *expander, Box *diagram, Box *arguments, const Place *place) {
    BoxStore *store = &expander->store;
    if (!diagram || !arguments) {
        return NULL;
    }
    if (arguments->outputs > diagram->inputs) {
        return expander_fail(expander, ERROR_ARITY, place,
                             "too many arguments: they have %s for a diagram with %s",
                             counted(expander, arguments->outputs, "output"),
                             counted(expander, diagram->inputs, "input"));
    }
    if (arguments->outputs < diagram->inputs) {
        Box *rest = box_bus(store, diagram->inputs - arguments->outputs, place);
        arguments = arguments->outputs == 1 && takes_second_first(box_bare(diagram))
                        ? box_compose(store, BOX_PARALLEL, rest, arguments, place)
                        : box_compose(store, BOX_PARALLEL, arguments, rest, place);
    }
    return box_compose(store, BOX_SEQUENCE, arguments, diagram, place);
}

// What is not a function takes all its arguments at once, side by side.
static Box *apply_to_all(Expander *expander, Box *value, Box **arguments, uint32_t count,
                         const Place *place) {
    BoxStore *store = &expander->store;
    Box *together = as_diagram(expander, box_chain(store, BOX_PARALLEL, arguments, count, place));
    const Box *bare = box_bare(value);
    if (bare->kind == BOX_ENVIRONMENT) {
        return expander_fail(expander, ERROR_TYPE, place, "an environment takes no arguments");
    }
    if (bare->kind == BOX_CLOCK_MAKER) {
        Box model = {.kind = BOX_CLOCKED, .clock = bare->clock, .place = place};
        return box_remake(store, &model, together, NULL);
    }
    return apply_diagram(expander, as_diagram(expander, value), together, place);
}

static bool is_function(const Box *value) {
    return value->kind == BOX_FUNCTION || value->kind == BOX_PARTIAL;
}

Box *apply(Expander *expander, Box *function, Box **arguments, uint32_t count, const Place *place) {
    Box *value = function = open_component(expander, function);
    uint32_t given = 0;
    while (value && given < count && is_function(box_bare(value))) {
        value = give_argument(expander, box_bare(value), arguments[given++], place);
        value = given < count ? open_component(expander, value) : value;
    }
    // The result of a call keeps the mark of the function's name.
    if (value && given && function->kind == BOX_NAMED && value->kind != BOX_NUMBER) {
        value = box_remake(&expander->store, function, value, NULL);
    }
    return value && given < count
               ? apply_to_all(expander, value, arguments + given, count - given, place)
               : value;
}
