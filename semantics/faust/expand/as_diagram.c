// Turning a value into a diagram, and saying why when its parts do not fit.
#include "semantics/base/quoting.h"
#include "semantics/faust/expand/expander.h"

typedef struct {
    Expander *expander;
    Box *value;
} Settling;

const char *counted(Expander *expander, uint32_t count, const char *noun) {
    return arena_printf(expander->budget.arena, "%u %s%s", count, noun, plural(count));
}

static Box *fail_in_sequence(Expander *expander, const Box *box, const char *offered,
                             const char *wanted) {
    const Place *place = box->place;
    const Box *right = box->right;
    if (right->kind == BOX_PRIMITIVE) {
        return expander_fail(expander, ERROR_ARITY, place, "`%s` has %s, but is given %s",
                             operator_of(right->op)->name, wanted, offered);
    }
    if (g_str_has_prefix(place->span.source->text + place->span.start, "letrec")) {
        return expander_fail(expander, ERROR_ARITY, place, "this `letrec` has %s with %s in all",
                             counted(expander, right->inputs, "equation"), offered);
    }
    return expander_fail(expander, ERROR_ARITY, place,
                         "the left side of this sequence has %s, but the right side has %s",
                         offered, wanted);
}

static Box *fail_to_fit(Expander *expander, const Box *box) {
    const char *offered = counted(expander, box->left->outputs, "output");
    const char *wanted = counted(expander, box->right->inputs, "input");
    switch (box->kind) {
    case BOX_SEQUENCE: return fail_in_sequence(expander, box, offered, wanted);
    case BOX_SPLIT:
    case BOX_MERGE:
        return expander_fail(expander, ERROR_ARITY, box->place, "%s cannot be %s evenly into %s",
                             offered, box->kind == BOX_SPLIT ? "split" : "merged", wanted);
    default: break;
    }
    if (box->left->outputs < box->right->inputs) {
        return expander_fail(expander, ERROR_ARITY, box->place,
                             "the feedback path has %s, but the left side of `~` has only %s",
                             wanted, offered);
    }
    return expander_fail(expander, ERROR_ARITY, box->place,
                         "the feedback path has %s, but the left side of `~` has only %s",
                         counted(expander, box->right->outputs, "output"),
                         counted(expander, box->left->inputs, "input"));
}

static Box *composition_as_diagram(Expander *expander, const Box *value) {
    Box *left = as_diagram(expander, value->left);
    Box *right = as_diagram(expander, value->right);
    Box *box = right ? box_remake(&expander->store, value, left, right) : NULL;
    return box && box->traits & NOT_A_DIAGRAM ? fail_to_fit(expander, box) : box;
}

static Box *named_as_diagram(Expander *expander, const Box *value) {
    Budget *budget = &expander->budget;
    Origin frame = {value->place->span, value->place->definition, budget->caller};
    budget->caller = &frame;
    Box *body = as_diagram(expander, value->left);
    budget->caller = frame.caller;
    return box_remake(&expander->store, value, body, NULL);
}

// A function is the diagram that feeds its first input to its next parameter.
static Box *abstract(Expander *expander, Box *function) {
    Box *slot = box_slot(&expander->store, function->place);
    Box *body = slot ? apply(expander, function, &slot, 1, function->place) : NULL;
    return box_abstraction(&expander->store, slot, as_diagram(expander, body), function->place);
}

static Box *closure_as_diagram(Expander *expander, Box *value) {
    BoxClass *class = value->class;
    if (class->result) {
        return class->result;
    }
    if (!expander_enter(expander, value->place, &class->busy)) {
        return NULL;
    }
    class->result = value->kind == BOX_COMPONENT
                        ? as_diagram(expander, open_component(expander, value))
                        : abstract(expander, value);
    expander_leave(expander, &class->busy);
    return class->result;
}

static Box *as_diagram_by_kind(Expander *expander, Box *value) {
    switch (value->kind) {
    case BOX_NAMED: return named_as_diagram(expander, value);
    case BOX_ABSTRACTION:
    case BOX_CLOCKED:
    case BOX_GROUP:
        return box_remake(&expander->store, value, as_diagram(expander, value->left), NULL);
    case BOX_FUNCTION:
    case BOX_PARTIAL:
    case BOX_COMPONENT: return closure_as_diagram(expander, value);
    case BOX_ENVIRONMENT: return box_bus(&expander->store, 0, value->place);
    case BOX_CLOCK_MAKER:
        return expander_fail(expander, ERROR_ARITY, value->place,
                             "this needs a diagram to run, as in `ondemand(+ ~ _)`");
    default: return composition_as_diagram(expander, value);
    }
}

static void *as_diagram_again(void *data) {
    Settling *call = data;
    return as_diagram(call->expander, call->value);
}

Box *as_diagram(Expander *expander, Box *value) {
    Budget *budget = &expander->budget;
    if (!value || context_failed(budget->context)) {
        return NULL;
    }
    if (!(value->traits & NOT_A_DIAGRAM)) {
        return value;
    }
    if (deep_stack_is_low(&budget->stack)) {
        return deep_stack_extend(&budget->stack, value->place->span, as_diagram_again,
                                 &(Settling){expander, value});
    }
    if (!value->diagram) {
        value->diagram = as_diagram_by_kind(expander, value);
    }
    return value->diagram;
}
