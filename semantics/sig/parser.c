// The statements of .sig.
#include "semantics/sig/parser.h"

#include "semantics/sig/sig.h"

void sig_stop(SigParser *parser) {
    parser->token = (SigToken){.kind = SIG_END, .span = parser->token.span, .text = ""};
}

void sig_advance(SigParser *parser) {
    parser->previous = parser->token.span;
    if (context_failed(parser->context)) {
        sig_stop(parser);
    } else {
        parser->token = sig_next_token(parser->context, parser->source, parser->token.span.end);
    }
}

bool sig_at(const SigParser *parser, const char *text) {
    return parser->token.kind != SIG_STRING && g_str_equal(parser->token.text, text);
}

bool sig_accept(SigParser *parser, const char *text) {
    bool found = sig_at(parser, text);
    if (found) {
        sig_advance(parser);
    }
    return found;
}

void sig_expected(SigParser *parser, const char *what) {
    const SigToken *token = &parser->token;
    if (!context_failed(parser->context)) {
        const char *found = token->kind == SIG_END
                                ? "the end of the program"
                                : arena_printf(parser->context->arena, "`%.40s`", token->text);
        report_error(parser->context, ERROR_SYNTAX, token->span, "expected %s, found %s", what,
                     found);
    }
    sig_stop(parser);
}

void sig_expect(SigParser *parser, const char *text) {
    if (!sig_accept(parser, text)) {
        sig_expected(parser, arena_printf(parser->context->arena, "`%s`", text));
    }
}

const Origin *sig_origin(SigParser *parser, Span span) {
    return ARENA_COPY(parser->context->arena, (Origin){span, parser->definition, NULL});
}

static SigToken expect_name(SigParser *parser, const char *what) {
    SigToken name = parser->token;
    if (name.kind != SIG_NAME) {
        sig_expected(parser, what);
    }
    sig_advance(parser);
    return name;
}

// range = "[" expression "," expression "]"
static void range(SigParser *parser, SigRole low, SigRole high, size_t owner) {
    sig_expect(parser, "[");
    sig_constant_expression(parser, low, owner);
    sig_expect(parser, ",");
    sig_constant_expression(parser, high, owner);
    sig_expect(parser, "]");
}

// Read from the text, since a rate may have any number of digits.
static mpq_srcptr rate_term(SigParser *parser) {
    bool is_number = parser->token.kind == SIG_NUMBER;
    mpq_srcptr term = is_number ? rational_parse(parser->context->arena, parser->token.text) : NULL;
    if (!term) {
        sig_expected(parser, "a positive rate such as 2 or 3/2");
    } else if (mpq_sgn(term) == 0) {
        report_error(parser->context, ERROR_RATE, parser->token.span,
                     "a rate is a ratio of positive numbers");
        term = NULL;
    }
    sig_advance(parser);
    return term;
}

// rate = number ["/" number]
static mpq_srcptr rate(SigParser *parser) {
    mpq_srcptr numerator = rate_term(parser);
    mpq_srcptr denominator = sig_accept(parser, "/") ? rate_term(parser) : NULL;
    if (!numerator || !denominator) {
        return numerator;
    }
    mpq_ptr quotient = rational_new(parser->context->arena);
    mpq_div(quotient, numerator, denominator);
    return quotient;
}

// input = name [":" ("int" | "float") [range]] ["rate" rate]
static void input(SigParser *parser) {
    SigToken name = expect_name(parser, "the name of an input");
    Input declared = {.name = name.text, .kind = KIND_FLOAT};
    if (sig_accept(parser, ":")) {
        if (sig_accept(parser, "int")) {
            declared.kind = KIND_INT;
        } else if (!sig_accept(parser, "float")) {
            sig_expected(parser, "`int` or `float`");
        }
        declared.has_range = sig_at(parser, "[");
    }
    if (declared.has_range) {
        range(parser, SIG_INPUT_LOW, SIG_INPUT_HIGH, parser->graph->inputs->len);
    }
    if (sig_accept(parser, "rate")) {
        declared.declared_rate = rate(parser);
    }
    NodeId node = graph_add_input(parser->graph, declared, sig_origin(parser, name.span));
    sig_define_name(parser, name, node);
}

// control = name [string] ("button" | "checkbox" | "=" expression "in" range ["step" expression])
static void control(SigParser *parser) {
    SigToken name = expect_name(parser, "the name of a control");
    Control declared = {.path = arena_printf(parser->context->arena, "/%s", name.text),
                        .max = 1,
                        .step = 1,
                        .origin = sig_origin(parser, name.span)};
    if (parser->token.kind == SIG_STRING) {
        declared.path = parser->token.text;
        sig_advance(parser);
    }
    size_t index = parser->graph->controls->len;
    if (sig_accept(parser, "button")) {
        declared.widget = WIDGET_BUTTON;
    } else if (sig_accept(parser, "checkbox")) {
        declared.widget = WIDGET_CHECKBOX;
    } else {
        declared.step = 0;
        sig_expect(parser, "=");
        sig_constant_expression(parser, SIG_CONTROL_INIT, index);
        sig_expect(parser, "in");
        range(parser, SIG_CONTROL_MIN, SIG_CONTROL_MAX, index);
        if (sig_accept(parser, "step")) {
            sig_constant_expression(parser, SIG_CONTROL_STEP, index);
        }
    }
    Node node = {.op = OP_CONTROL,
                 .size = graph_add_control(parser->graph, declared),
                 .origin = declared.origin};
    sig_define_name(parser, name, graph_add(parser->graph, node));
}

static void output(SigParser *parser) {
    graph_add_output(parser->graph, sig_expression(parser));
}

// statement = ( name "=" expression | "input" input,... | "control" control,...
//             | "output" expression,... ) ";"
static void statement(SigParser *parser) {
    SigToken first = expect_name(parser, "an equation, `input`, `control` or `output`");
    void (*item)(SigParser *) = g_str_equal(first.text, "input")     ? input
                                : g_str_equal(first.text, "control") ? control
                                : g_str_equal(first.text, "output")  ? output
                                                                     : NULL;
    if (item && !sig_at(parser, "=")) {
        do {
            item(parser);
        } while (sig_accept(parser, ","));
    } else {
        sig_expect(parser, "=");
        parser->definition = first.text;
        sig_define_name(parser, first, sig_expression(parser));
        parser->definition = NULL;
    }
    sig_expect(parser, ";");
}

// program = {statement}
Graph *sig_read(Context *context, const Source *source) {
    g_autoptr(Arena) scratch = arena_new();
    SigParser parser = {.context = context,
                        .graph = graph_new(context),
                        .source = source,
                        .by_name = arena_table(scratch, g_str_hash, g_str_equal),
                        .names = arena_pointers(scratch),
                        .constants = arena_array(scratch, sizeof(SigConstant)),
                        .stack = deep_stack_new(context)};
    sig_advance(&parser);
    while (parser.token.kind != SIG_END) {
        statement(&parser);
    }
    if (parser.graph->outputs->len == 0) {
        sig_expected(&parser, "an `output` statement");
    }
    if (!context_failed(context)) {
        sig_resolve_names(&parser);
    }
    if (!context_failed(context)) {
        sig_resolve_constants(&parser);
    }
    return context_failed(context) ? NULL : parser.graph;
}
