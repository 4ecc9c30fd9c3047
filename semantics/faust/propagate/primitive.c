// The signals of primitives and widgets.
#include "semantics/faust/propagate/propagator.h"

#include "semantics/base/number_text.h"

#include <string.h>

enum { MOST_INPUTS = 5 };

static NodeId emit_sized(Propagator *propagator, const Box *box, const NodeId *in) {
    const char *name = operator_of(box->op)->name;
    uint32_t position = primitive_size_input(box->op, facts_of(propagator, in[0])->constant.known,
                                             facts_of(propagator, in[1])->constant.known);
    Constant size = facts_of(propagator, in[position])->constant;
    const char *what = box->op == OP_UP || box->op == OP_DOWN ? "factor" : "size";
    if (!size.known) {
        return emit_fault(propagator, ERROR_TYPE, box->place,
                          "the %s of `%s` must be a constant number", what, name);
    }
    if (!(size.value >= 1)) {
        return emit_fault(propagator, ERROR_TYPE, box->place,
                          "the %s of `%s` must be at least 1, but is %s", what, name,
                          number_text(size.value).text);
    }
    if (!fits_int(size.value)) {
        return emit_fault(propagator, ERROR_LIMIT, box->place,
                          "the %s of `%s` must fit an int, but is %s", what, name,
                          number_text(size.value).text);
    }
    NodeId operands[MOST_INPUTS];
    Node node = {.op = box->op, .operands = operands, .size = saturate(size.value)};
    for (uint32_t i = 0; i < box->inputs; i++) {
        if (i != position) {
            operands[node.arity++] = in[i];
        }
    }
    return emit(propagator, node, box->place);
}

NodeId emit_primitive(Propagator *propagator, const Box *box, const NodeId *in) {
    if (box->op == OP_SAMPLE_RATE) {
        return emit_sample_rate(propagator, box->place);
    }
    if (operator_of(box->op)->traits & SIZED) {
        return emit_sized(propagator, box, in);
    }
    return emit(propagator, (Node){.op = box->op, .arity = box->inputs, .operands = (NodeId *)in},
                box->place);
}

static const char *flaw_of(const Element *element) {
    g_autofree char *scale = label_metadata(element->label, "scale");
    if (scale && g_str_equal(g_strstrip(scale), "log") && element->min <= 0) {
        return "has a logarithmic scale, which cannot reach 0 or less; give it a positive least "
               "value";
    }
    return element->step <= 0 && element->min < element->max
               ? "has no positive step, so a host may not be able to move it"
               : NULL;
}

static NodeId emit_control(Propagator *propagator, const Box *box, const Path *path) {
    const Element *element = box->element;
    Graph *graph = propagator->graph;
    const char *text = arena_own(graph->context->arena, path_text(path), g_free);
    propagator->budget.steps += (int64_t)strlen(text);
    if (!(element->min <= element->init && element->init <= element->max)) {
        return emit_fault(propagator, ERROR_TYPE, box->place,
                          "the initial value %s of \"%s\" is outside its range [%s, %s]",
                          number_text(element->init).text, text, number_text(element->min).text,
                          number_text(element->max).text);
    }
    Control control = {.path = text,
                       .widget = element->kind == ELEMENT_BUTTON     ? WIDGET_BUTTON
                                 : element->kind == ELEMENT_CHECKBOX ? WIDGET_CHECKBOX
                                                                     : WIDGET_SLIDER,
                       .init = element->init,
                       .min = element->min,
                       .max = element->max,
                       .step = element->step,
                       .origin = origin_at(propagator, box->place),
                       .flaw = flaw_of(element)};
    Node node = {.op = OP_CONTROL, .size = graph_add_control(graph, control), .kind = KIND_FLOAT};
    return emit(propagator, node, box->place);
}

// Widgets are one control when their paths, kinds and numbers are equal.
NodeId emit_widget(Propagator *propagator, const Box *box, const NodeId *in) {
    const Element *element = box->element;
    if (element->kind == ELEMENT_BARGRAPH) {
        return emit_bargraph(propagator, box, in[0]);
    }
    const Path *path = path_of_widget(&propagator->paths, propagator->group, element->label);
    double key[] = {path->id,     element->kind, element->init,
                    element->min, element->max,  element->step};
    ByteEntry *entry = byte_table_enter(&propagator->controls, key, sizeof key);
    if (!entry->value) {
        NodeId control = emit_control(propagator, box, path);
        entry->value = ARENA_COPY(propagator->budget.arena, control);
    }
    return *(NodeId *)entry->value;
}
