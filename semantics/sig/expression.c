// The expressions of .sig.
#include "semantics/base/quoting.h"
#include "semantics/base/suggestion.h"
#include "semantics/sig/parser.h"

// Not a node of the graph: h0 ⊗ h1 is built from others.
#define COMPOSE OP_COUNT

typedef struct {
    NodeId node;
    Span span;
} Argument;

static void require_constant(SigParser *parser, SigRole role, size_t owner, Argument argument) {
    SigConstant constant = {role, owner, argument.node, argument.span};
    g_array_append_val(parser->constants, constant);
}

static Argument spanned(SigParser *parser, NodeId (*production)(SigParser *)) {
    Span first = parser->token.span;
    NodeId node = production(parser);
    return (Argument){node, span_join(first, parser->previous)};
}

void sig_constant_expression(SigParser *parser, SigRole role, size_t owner) {
    require_constant(parser, role, owner, spanned(parser, sig_expression));
}

// The note's rule: h0 ⊗ h1 = h1 * (h0 ↑ h1).
static NodeId binary(SigParser *parser, Op op, NodeId x, NodeId y, const Origin *origin) {
    Graph *graph = parser->graph;
    if (op == COMPOSE) {
        return graph_binary(graph, OP_MUL, y, graph_binary(graph, OP_HOLD, x, y, origin), origin);
    }
    return graph_binary(graph, op, x, y, origin);
}

// list = expression {"," expression} close
static GArray *list(SigParser *parser, const char *close) {
    GArray *arguments = g_array_new(FALSE, FALSE, sizeof(Argument));
    if (*close == ')' && sig_accept(parser, close)) {
        return arguments;
    }
    do {
        Argument argument = spanned(parser, sig_expression);
        g_array_append_val(arguments, argument);
    } while (sig_accept(parser, ","));
    sig_expect(parser, close);
    return arguments;
}

static NodeId apply(SigParser *parser, Op op, const Argument *arguments, uint32_t count,
                    const Origin *origin) {
    g_autofree NodeId *operands = g_new(NodeId, count);
    for (size_t i = 0; i < count; i++) {
        operands[i] = arguments[i].node;
    }
    Node node = {.op = op, .arity = count, .operands = operands, .origin = origin};
    return graph_add(parser->graph, node);
}

static bool is_function(Op op) {
    const Operator *info = operator_of(op);
    return g_ascii_isalpha(*info->name) && info->arity > 0 && op != OP_ALIAS && op != OP_VECTOR;
}

static bool function_named(const char *name, Op *op, Suggestion *suggestion) {
    static const struct {
        const char *name;
        Op op;
    } OTHER_NAMES[] = {
        {"pow", OP_POW}, {"v", OP_VECTORIZE}, {"s", OP_SERIALIZE}, {"compose", COMPOSE}};
    for (size_t i = 0; i < G_N_ELEMENTS(OTHER_NAMES); i++) {
        if (g_str_equal(name, OTHER_NAMES[i].name)) {
            *op = OTHER_NAMES[i].op;
            return true;
        }
    }
    *op = operator_named(name);
    if (*op != OP_COUNT && is_function(*op)) {
        return true;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(OTHER_NAMES); i++) {
        suggestion_offer(suggestion, OTHER_NAMES[i].name);
    }
    for (Op known = 0; known < OP_COUNT; known++) {
        if (is_function(known)) {
            suggestion_offer(suggestion, operator_of(known)->name);
        }
    }
    return false;
}

// A table has its size first, as in Faust; a change of rate has it last, as in the paper.
static NodeId apply_sized(SigParser *parser, Op op, const Argument *arguments,
                          const Origin *origin) {
    uint32_t arity = operator_of(op)->arity;
    bool size_first = op == OP_RDTABLE || op == OP_RWTABLE;
    NodeId node = apply(parser, op, arguments + size_first, arity, origin);
    require_constant(parser, SIG_SIZE, node, arguments[size_first ? 0 : arity]);
    return node;
}

// call = name "(" list
static NodeId call(SigParser *parser, SigToken name) {
    Context *context = parser->context;
    Op op = OP_COUNT;
    Suggestion suggestion = {.wanted = name.text};
    if (!context_failed(context) && !function_named(name.text, &op, &suggestion)) {
        report_error(context, ERROR_UNDEFINED_NAME, name.span, "there is no function `%s`%s",
                     name.text, suggestion_text(&suggestion, context->arena));
        sig_stop(parser);
    }
    g_autoptr(GArray) given = list(parser, ")");
    if (context_failed(context)) {
        return 0;
    }
    bool sized = op != COMPOSE && operator_of(op)->traits & SIZED;
    unsigned wanted = op == COMPOSE ? 2 : operator_of(op)->arity + sized;
    if (given->len != wanted) {
        report_error(context, ERROR_ARITY, name.span, "`%s` takes %u argument%s, but has %u here",
                     name.text, wanted, plural(wanted), given->len);
        sig_stop(parser);
        return 0;
    }
    const Argument *arguments = &g_array_index(given, Argument, 0);
    const Origin *origin = sig_origin(parser, name.span);
    return op == COMPOSE ? binary(parser, op, arguments[0].node, arguments[1].node, origin)
           : sized       ? apply_sized(parser, op, arguments, origin)
                         : apply(parser, op, arguments, wanted, origin);
}

static Number negated(Number number) {
    bool is_int = number.kind == KIND_INT;
    return (Number){number.kind, is_int ? wrap_sub(0, (int32_t)number.value) : -number.value};
}

// signed = ["-" | "+"] (number | "inf" | "nan")
static Number signed_number(SigParser *parser) {
    bool negative = !sig_accept(parser, "+") && sig_accept(parser, "-");
    Number number = parser->token.number;
    if (sig_at(parser, "inf") || sig_at(parser, "nan")) {
        number = (Number){KIND_FLOAT, sig_at(parser, "inf") ? INFINITY : NAN};
    } else if (parser->token.kind != SIG_NUMBER) {
        sig_expected(parser, "a number");
    }
    sig_advance(parser);
    return negative ? negated(number) : number;
}

// waveform = "waveform" "{" signed {"," signed} "}"
static NodeId waveform(SigParser *parser, Span span) {
    GArray *data = arena_array(parser->context->arena, sizeof(double));
    Kind kind = KIND_INT;
    do {
        Number number = signed_number(parser);
        kind = kind_join(kind, number.kind);
        g_array_append_val(data, number.value);
    } while (sig_accept(parser, ","));
    sig_expect(parser, "}");
    return graph_add(parser->graph, (Node){.op = OP_WAVEFORM,
                                           .size = data->len,
                                           .data = &g_array_index(data, double, 0),
                                           .kind = kind,
                                           .origin = sig_origin(parser, span)});
}

// primary = number | name | call | waveform | "(" expression ")" | "[" list
static NodeId primary(SigParser *parser) {
    SigToken token = parser->token;
    if (token.kind == SIG_NUMBER) {
        sig_advance(parser);
        return graph_literal(parser->graph, token.number, sig_origin(parser, token.span));
    }
    if (token.kind == SIG_NAME) {
        sig_advance(parser);
        if (g_str_equal(token.text, "waveform") && sig_accept(parser, "{")) {
            return waveform(parser, token.span);
        }
        return sig_accept(parser, "(") ? call(parser, token) : sig_use_name(parser, token);
    }
    if (sig_accept(parser, "[")) {
        g_autoptr(GArray) elements = list(parser, "]");
        return apply(parser, OP_VECTOR, &g_array_index(elements, Argument, 0), elements->len,
                     sig_origin(parser, token.span));
    }
    if (!sig_accept(parser, "(")) {
        sig_expected(parser, "an expression");
        return 0;
    }
    NodeId inner = sig_expression(parser);
    sig_expect(parser, ")");
    return inner;
}

// unary = {"-" | "+"} primary
static NodeId unary(SigParser *parser) {
    Span first = parser->token.span;
    size_t minus_count = 0;
    while (sig_at(parser, "-") || sig_at(parser, "+")) {
        minus_count += sig_at(parser, "-");
        sig_advance(parser);
    }
    // The sign of a number is part of it, so that -0.0 has a spelling.
    if (minus_count && parser->token.kind == SIG_NUMBER) {
        parser->token.number = negated(parser->token.number);
        parser->token.span.start = first.start;
        minus_count--;
    }
    NodeId node = primary(parser);
    for (; minus_count && !context_failed(parser->context); minus_count--) {
        node = graph_unary(parser->graph, OP_NEG, node, sig_origin(parser, first));
    }
    return node;
}

// postfix = unary {"'" | "[" expression "]" | ("↑" | "↓") primary}
static NodeId postfix(SigParser *parser) {
    NodeId node = unary(parser);
    for (;;) {
        Span span = parser->token.span;
        Op change = sig_at(parser, "↑") ? OP_UP : OP_DOWN;
        if (sig_accept(parser, "'")) {
            node = graph_unary(parser->graph, OP_MEM, node, sig_origin(parser, span));
        } else if (sig_accept(parser, "[")) {
            NodeId index = sig_expression(parser);
            sig_expect(parser, "]");
            node = binary(parser, OP_INDEX, node, index, sig_origin(parser, span));
        } else if (sig_accept(parser, "↑") || sig_accept(parser, "↓")) {
            Argument arguments[] = {{node, span}, spanned(parser, primary)};
            node = apply_sized(parser, change, arguments, sig_origin(parser, span));
        } else {
            return node;
        }
    }
}

// The priority of the current token as an infix operator; 0 if it is not one.
static int infix_operator(const SigParser *parser, Op *op) {
    if (parser->token.kind != SIG_SYMBOL || sig_at(parser, ";") || sig_at(parser, ")")) {
        return 0;
    }
    if (sig_at(parser, "⊗")) {
        *op = COMPOSE;
        return infix_priority(OP_MUL);
    }
    *op = operator_named(parser->token.text);
    return *op == OP_COUNT ? 0 : infix_priority(*op == OP_CONCAT ? OP_ADD : *op);
}

// infix = postfix {operator postfix}, by priority, all grouping to the left
static NodeId infix(SigParser *parser, int above) {
    NodeId left = postfix(parser);
    Op op = OP_COUNT;
    for (int priority = 0; (priority = infix_operator(parser, &op)) > above;) {
        const Origin *origin = sig_origin(parser, parser->token.span);
        sig_advance(parser);
        left = binary(parser, op, left, infix(parser, priority), origin);
    }
    return left;
}

typedef struct {
    SigParser *parser;
    NodeId result;
} Nested;

static void *nested_expression(void *data) {
    Nested *nested = data;
    nested->result = infix(nested->parser, 0);
    return NULL;
}

NodeId sig_expression(SigParser *parser) {
    Context *context = parser->context;
    Nested nested = {parser, 0};
    if (++parser->nesting > context_limit(context, LIMIT_NESTING) && !context_failed(context)) {
        report_limit(context, LIMIT_NESTING, parser->token.span, "the nesting of brackets");
    } else if (deep_stack_is_low(&parser->stack)) {
        deep_stack_extend(&parser->stack, parser->token.span, nested_expression, &nested);
    } else {
        nested_expression(&nested);
    }
    parser->nesting--;
    if (context_failed(context)) {
        sig_stop(parser);
    }
    return nested.result;
}
