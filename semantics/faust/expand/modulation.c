// Widget modulation: ["target": modulator -> body] rewrites the widgets of `body` that the target
// names.
#include "semantics/faust/expand/expander.h"

#include "semantics/faust/label.h"

typedef struct {
    Expander *expander;
    GStrv target; // labels, outermost first
    Box *modulator;
    Box *input; // the slot of the added input, for a modulator that has two
    ByteTable paths;
    ByteTable rewritten; // by box and group
    bool found;
} Modulation;

typedef struct {
    Modulation *modulation;
    Box *box;
    const Path *group;
} Rewrite;

static Box *rewrite(Modulation *modulation, Box *box, const Path *group);

static bool names_step(const char *label, const Path *step) {
    char layout = label_layout(label);
    g_autofree char *name = label_without_metadata(layout ? label + 2 : label);
    return g_str_equal(name, step->name) && (!layout || layout == step->layout);
}

// The target's labels are on the path in their order, perhaps with others between and after them.
static bool is_target(const Modulation *modulation, const Path *path) {
    for (guint i = g_strv_length(modulation->target); i-- > 0;) {
        const char *label = modulation->target[i];
        while (*label && path && !names_step(label, path)) {
            path = path->parent;
        }
        if (*label && !path) {
            return false;
        }
        path = *label ? path->parent : path;
    }
    return true;
}

static Box *rewrite_widget(Modulation *modulation, Box *widget, const Path *group) {
    BoxStore *store = &modulation->expander->store;
    Box *modulator = modulation->modulator;
    if (!is_target(modulation, path_of_widget(&modulation->paths, group, widget->element->label))) {
        return widget;
    }
    modulation->found = true;
    if (modulator->inputs == 0) {
        return modulator;
    }
    if (modulator->inputs == 2) {
        widget = box_compose(store, BOX_PARALLEL, widget, modulation->input, modulator->place);
    }
    return box_compose(store, BOX_SEQUENCE, widget, modulator, modulator->place);
}

static Box *rewrite_parts(Modulation *modulation, Box *box, const Path *group) {
    if (box->kind == BOX_GROUP) {
        group = path_enter(&modulation->paths, group, box->group.layout, box->group.label);
    }
    Box *left = rewrite(modulation, box->left, group);
    Box *right = box_is_composition(box) ? rewrite(modulation, box->right, group) : box->right;
    if (left == box->left && right == box->right) {
        return box;
    }
    return right || !box->right ? box_remake(&modulation->expander->store, box, left, right) : NULL;
}

static void *rewrite_again(void *data) {
    Rewrite *call = data;
    return rewrite(call->modulation, call->box, call->group);
}

static Box *rewrite(Modulation *modulation, Box *box, const Path *group) {
    Budget *budget = &modulation->expander->budget;
    if (!(box->traits & HAS_WIDGET)) {
        return box;
    }
    if (!budget_spend(budget, 2, box->place->span)) {
        return NULL;
    }
    if (deep_stack_is_low(&budget->stack)) {
        return deep_stack_extend(&budget->stack, box->place->span, rewrite_again,
                                 &(Rewrite){modulation, box, group});
    }
    uintptr_t key[] = {(uintptr_t)box, (uintptr_t)group};
    ByteEntry *memo = byte_table_enter(&modulation->rewritten, key, sizeof key);
    if (!memo->value) {
        memo->value = box->kind == BOX_WIDGET ? rewrite_widget(modulation, box, group)
                                              : rewrite_parts(modulation, box, group);
    }
    return memo->value;
}

static Box *modulate(Expander *expander, const char *label, Box *modulator, Box *body,
                     const Place *place) {
    g_autoptr(Arena) scratch = arena_new();
    g_auto(GStrv) target = g_strsplit(label, "/", -1);
    Modulation modulation = {.expander = expander,
                             .target = target,
                             .modulator = modulator,
                             .input = box_slot(&expander->store, place),
                             .paths = byte_table_new(scratch),
                             .rewritten = byte_table_new(scratch)};
    body = as_diagram(expander, rewrite(&modulation, body, NULL));
    if (body && !modulation.found) {
        report(expander->budget.context, SEVERITY_WARNING, error_code_name(ERROR_UNDEFINED_NAME),
               place->span, "no widget has the label \"%s\"", label);
    }
    return modulator->inputs == 2 ? box_abstraction(&expander->store, modulation.input, body, place)
                                  : body;
}

Box *evaluate_modulation(Expander *expander, const Expr *expr, Environment *environment) {
    const char *label = evaluate_label(expander, expr, environment);
    Box *modulator = as_diagram(expander, evaluate(expander, expr->parts[0], environment));
    Box *body = as_diagram(expander, evaluate(expander, expr->parts[1], environment));
    if (!label || !modulator || !body) {
        return NULL;
    }
    if (modulator->inputs > 2 || modulator->outputs != 1) {
        return expander_fail(
            expander, ERROR_ARITY, &expr->place,
            "a modulator has at most 2 inputs and 1 output, but this one has %s and %s",
            counted(expander, modulator->inputs, "input"),
            counted(expander, modulator->outputs, "output"));
    }
    return modulate(expander, label, modulator, body, &expr->place);
}
