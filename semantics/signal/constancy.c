#include "semantics/signal/constancy.h"

static Constancy own_constancy(Op op) {
    switch (op) {
    case OP_CONTROL: return CONSTANCY_CONTROL;
    case OP_SAMPLE_RATE:
    case OP_BLOCK_SIZE:
    case OP_LOWEST:
    case OP_HIGHEST:
    case OP_RDTABLE:
    case OP_VECTOR: return CONSTANCY_SETUP;
    default: return operator_of(op)->traits & TIMED ? CONSTANCY_SIGNAL : CONSTANCY_LITERAL;
    }
}

static Number number_of(const Node *node, Precision precision) {
    bool is_float = node->kind == KIND_FLOAT;
    return (Number){node->kind, is_float ? round_to(precision, node->value) : node->value};
}

static Number fold(const Graph *graph, const Node *node, Precision precision) {
    Number operands[4] = {{KIND_INT, 0}};
    Kind join = KIND_INT;
    for (size_t i = 0; i < node->arity; i++) {
        operands[i] = number_of(graph_operand(graph, node, i), precision);
        join = operand_letter(node->op, i) == 'n' ? kind_join(join, operands[i].kind) : join;
    }
    if (op_is_numeric(node->op)) {
        return operator_fold(node->op, operands, precision);
    }
    bool selects = node->op == OP_SELECT2 || node->op == OP_SELECT3;
    double value = operands[selects ? chosen_operand(node->op, operands[0].value) : 0].value;
    return (Number){join, join == KIND_FLOAT ? round_to(precision, value) : value};
}

void settle_constancy(const Graph *graph, Node *node, Precision precision) {
    Constancy constancy = own_constancy(node->op);
    bool reads_operands =
        constancy != CONSTANCY_SIGNAL && node->op != OP_LOWEST && node->op != OP_HIGHEST;
    for (size_t i = 0; reads_operands && i < node->arity; i++) {
        if (!operand_is_generator(node, i)) {
            constancy = MAX(constancy, graph_operand(graph, node, i)->constancy);
        }
    }
    node->constancy = constancy;
    if (constancy == CONSTANCY_LITERAL && node->op != OP_LITERAL) {
        Number number = fold(graph, node, precision);
        node->kind = number.kind;
        node->value = number.value;
    }
}

double pointwise_value(const Graph *graph, NodeId id, const double *values) {
    const Settings *settings = &graph->context->settings;
    const Node *node = graph_node(graph, id);
    double first = node->arity ? values[node->operands[0]] : NAN;
    switch (node->shape ? OP_COUNT : node->op) {
    case OP_LITERAL: return number_of(node, settings->precision).value;
    case OP_SAMPLE_RATE: return settings->sample_rate;
    case OP_BLOCK_SIZE: return settings->block_size;
    case OP_ATTACH:
    case OP_PIN: return first;
    case OP_SELECT2: return values[node->operands[first == 0 ? 1 : 2]];
    case OP_SELECT3: return values[node->operands[first == 0 ? 1 : first == 1 ? 2 : 3]];
    default: break;
    }
    if (node->shape || !op_is_numeric(node->op)) {
        return NAN;
    }
    double result = operator_apply(node->op, graph_operand(graph, node, 0)->kind, first,
                                   values[node->operands[node->arity - 1]]);
    return node->kind == KIND_FLOAT ? round_to(settings->precision, result) : result;
}

double *default_setting(Arena *arena, const Graph *graph) {
    double *setting = ARENA_NEW(arena, double, graph->controls->len);
    for (size_t i = 0; i < graph->controls->len; i++) {
        setting[i] = NAN;
    }
    return setting;
}

double control_value(const Graph *graph, const double *setting, size_t control) {
    return isnan(setting[control]) ? graph_control(graph, control)->init : setting[control];
}

double value_at_setting(const Graph *graph, NodeId id, const double *values,
                        const double *setting) {
    const Node *node = graph_node(graph, id);
    return node->op == OP_CONTROL ? round_to(graph->context->settings.precision,
                                             control_value(graph, setting, (size_t)node->size))
                                  : pointwise_value(graph, id, values);
}
