// Sizes and ranges of a .sig program: expressions that must be numbers.
#include "semantics/base/number_text.h"
#include "semantics/sig/parser.h"
#include "semantics/signal/constancy.h"
#include "semantics/signal/traversal.h"

// Leaves a value in each node that is made of literals alone.
static void fold_literals(Graph *graph) {
    g_autoptr(Arena) scratch = arena_new();
    Components components = graph_components(scratch, graph, NULL, NULL);
    for (size_t i = 0; i < graph->count; i++) {
        NodeId id = components.order[i];
        if (components.is_loop[components.of_node[id]]) {
            graph_node(graph, id)->constancy = CONSTANCY_SIGNAL;
        } else {
            settle_constancy(graph, graph_node(graph, id), PRECISION_DOUBLE);
        }
    }
}

// An int literal wraps at 32 bits, which as a size or a bound would be a silent misreading.
static double unwrapped_value(const SigParser *parser, const SigConstant *constant) {
    const Node *node = graph_node(parser->graph, constant->expression);
    while (node->op == OP_ALIAS) {
        node = graph_operand(parser->graph, node, 0);
    }
    Span span = node->origin->span;
    g_autofree char *text = g_strndup(span.source->text + span.start, span.end - span.start);
    double written = 0;
    return node->op == OP_LITERAL && parse_double(text, &written) ? written : node->value;
}

static void set_size(SigParser *parser, const SigConstant *constant, double value) {
    Node *node = graph_node(parser->graph, (NodeId)constant->owner);
    const char *name = operator_of(node->op)->name;
    value = operand_is_generator(node, 0) ? trunc(value) : value;
    if (!(value >= 1) || value != floor(value)) {
        report_error(parser->context, ERROR_TYPE, constant->span,
                     "`%s` needs a whole number of at least 1, not %s", name,
                     number_text(value).text);
    } else if (value > INT32_MAX) {
        report_error(parser->context, ERROR_LIMIT, constant->span, "`%s` takes at most %d, not %s",
                     name, INT32_MAX, number_text(value).text);
    } else {
        node->size = (int64_t)value;
    }
}

static void check_range(SigParser *parser, const SigConstant *high_end, double low, double high) {
    if (!(low <= high) || low == INFINITY || high == -INFINITY) {
        report_error(parser->context, ERROR_TYPE, high_end->span, "the range [%s, %s] is empty",
                     number_text(low).text, number_text(high).text);
    }
}

static void set_input_bound(SigParser *parser, const SigConstant *constant, double value) {
    Input *input = graph_input(parser->graph, constant->owner);
    bool is_int = input->kind == KIND_INT && !isnan(value);
    if (constant->role == SIG_INPUT_LOW) {
        input->low = is_int ? greatest(ceil(value), INT32_MIN) : value;
    } else {
        input->high = is_int ? least(floor(value), INT32_MAX) : value;
        check_range(parser, constant, input->low, input->high);
    }
}

static void set_control_field(SigParser *parser, const SigConstant *constant, double value) {
    Control *control = graph_control(parser->graph, constant->owner);
    double *fields[] = {[SIG_CONTROL_INIT] = &control->init,
                        [SIG_CONTROL_MIN] = &control->min,
                        [SIG_CONTROL_MAX] = &control->max,
                        [SIG_CONTROL_STEP] = &control->step};
    *fields[constant->role] = value;
    if (constant->role == SIG_CONTROL_MAX) {
        check_range(parser, constant, control->min, control->max);
    } else if (constant->role == SIG_CONTROL_INIT && !isfinite(value)) {
        report_error(parser->context, ERROR_TYPE, constant->span,
                     "a control starts at a finite value");
    }
}

// The ondemand note writes its two operators with the arrows of the 2016 paper.
static const char *clock_advice(Op op) {
    return op == OP_DOWN ? "; on a clock h, x↓h is written `sample(x, h)`"
           : op == OP_UP ? "; on a clock h, y↑h is written `hold(y, h)`"
                         : "";
}

void sig_resolve_constants(SigParser *parser) {
    if (parser->constants->len) {
        fold_literals(parser->graph);
    }
    for (size_t i = 0; i < parser->constants->len && !context_failed(parser->context); i++) {
        const SigConstant *constant = &g_array_index(parser->constants, SigConstant, i);
        if (graph_node(parser->graph, constant->expression)->constancy != CONSTANCY_LITERAL) {
            report_error(
                parser->context, ERROR_TYPE, constant->span, "this must be a constant number%s",
                constant->role != SIG_SIZE
                    ? ""
                    : clock_advice(graph_node(parser->graph, (NodeId)constant->owner)->op));
        } else if (constant->role == SIG_SIZE) {
            set_size(parser, constant, unwrapped_value(parser, constant));
        } else if (constant->role == SIG_INPUT_LOW || constant->role == SIG_INPUT_HIGH) {
            set_input_bound(parser, constant, unwrapped_value(parser, constant));
        } else {
            set_control_field(parser, constant, unwrapped_value(parser, constant));
        }
    }
}
