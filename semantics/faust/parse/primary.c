// Expressions that start with a token of their own. Each production is given that token, already
// read, or its place.
#include "semantics/faust/parse/parser.h"

#include <string.h>

static bool is_operator(Token token, Op op) {
    return token.kind == TOKEN_OPERATOR && token.detail == (int)op;
}

static bool is_sign(Token token) {
    return is_operator(token, OP_ADD) || is_operator(token, OP_SUB);
}

static Number with_sign_of(Token sign, Number number) {
    if (is_operator(sign, OP_SUB)) {
        number.value = number.kind == KIND_INT ? wrap_sub(0, (int32_t)number.value) : -number.value;
    }
    return number;
}

static const Expr *number_expr(Parser *parser, Number number, Span span) {
    Expr *expr = expr_leaf(parser, EXPR_NUMBER, 0, span);
    expr->number = number;
    return expr;
}

// signed: ("+" | "-") number | "-" name | operator
static const Expr *parse_signed(Parser *parser, Token sign) {
    Token next = parser->token;
    if (is_sign(sign) && parser_accept(parser, TOKEN_NUMBER)) {
        return number_expr(parser, with_sign_of(sign, next.number),
                           span_join(sign.span, next.span));
    }
    if (is_operator(sign, OP_SUB) && parser_accept(parser, TOKEN_NAME)) {
        return expr_infix(parser, OP_SUB, expr_int(parser, 0, sign.span),
                          expr_name(parser, next.name, next.span), sign.span);
    }
    return expr_leaf(parser, EXPR_PRIMITIVE, sign.detail, sign.span);
}

static const Waveform *shared_waveform(Parser *parser, Kind kind, GArray *values) {
    uint32_t count = values->len;
    // The kind ends the key.
    g_array_append_val(values, (double){kind});
    ByteEntry *entry =
        byte_table_enter(&parser->lexicon->waveforms, values->data, values->len * sizeof(double));
    if (!entry->value) {
        // The graph will point to these.
        const double *kept =
            arena_copy(parser->budget->context->arena, values->data, count * sizeof(double));
        entry->value =
            arena_copy(parser->budget->arena, &(Waveform){kind, count, kept}, sizeof(Waveform));
    }
    return entry->value;
}

// waveform: "waveform" "{" value ("," value)* "}"      value: ["+" | "-"] number
static const Expr *parse_waveform(Parser *parser, Span span) {
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    Kind kind = KIND_INT;
    parser_open(parser, '{');
    do {
        Token sign = is_sign(parser->token) ? parser_advance(parser) : parser->token;
        Number number = with_sign_of(sign, parser_expect(parser, TOKEN_NUMBER, "a number").number);
        kind = kind_join(kind, number.kind);
        g_array_append_val(values, number.value);
    } while (parser_accept_comma(parser));
    parser_close(parser, '}');
    Expr *expr = expr_leaf(parser, EXPR_WAVEFORM, 0, span);
    expr->waveform = shared_waveform(parser, kind, values);
    return expr;
}

// form: keyword "(" (string | name) ("," argument)* ["," expression] ")"
static const Expr *parse_form(Parser *parser, Token keyword, ExprKind kind, int argument_count,
                              bool has_body) {
    guint mark = parser->pending->len;
    parser_open(parser, '(');
    const char *text =
        kind == EXPR_ITERATION ? parser_expect_name(parser) : parser_expect_string(parser);
    for (int i = 0; i < argument_count + has_body; i++) {
        parser_expect_comma(parser);
        parser_push(parser, i < argument_count ? parse_argument(parser) : parse_expression(parser));
    }
    parser_close(parser, ')');
    Expr *form = expr_of_pending(parser, kind, keyword.span, mark);
    form->detail = keyword.detail;
    form->text = text;
    return form;
}

static int number_count(ElementKind kind) {
    return kind == ELEMENT_BUTTON || kind == ELEMENT_CHECKBOX ? 0
           : kind == ELEMENT_BARGRAPH                         ? 2
                                                              : 4;
}

static const Expr *parse_widget(Parser *parser, Token keyword) {
    static const char *const NUMBERS[] = {"", NULL, ", min, max", NULL, ", init, min, max, step"};
    Context *context = parser->budget->context;
    guint before = context->diagnostics->len;
    const Expr *widget =
        parse_form(parser, keyword, EXPR_ELEMENT, number_count(keyword.detail), false);
    Diagnostic *error =
        context->diagnostics->len > before ? context->diagnostics->pdata[before] : NULL;
    if (error && !error->notes) {
        add_note(context, error, (Span){0}, "the form is %s(\"label\"%s)", keyword.name,
                 NUMBERS[number_count(keyword.detail)]);
    }
    return widget;
}

// route: "route" "(" argument "," argument ["," expression] ")"
static const Expr *parse_route(Parser *parser, Span span) {
    guint mark = parser->pending->len;
    parser_open(parser, '(');
    parser_push(parser, parse_argument(parser));
    parser_expect_comma(parser);
    parser_push(parser, parse_argument(parser));
    if (parser_accept_comma(parser)) {
        parser_push(parser, parse_expression(parser));
    }
    parser_close(parser, ')');
    return expr_of_pending(parser, EXPR_ROUTE, span, mark);
}

// type: "int" | "float" | "any"
static char parse_type(Parser *parser, bool may_be_any) {
    const char *name = parser->token.name ? parser->token.name : "";
    if (!g_str_equal(name, "int") && !g_str_equal(name, "float") &&
        !(may_be_any && g_str_equal(name, "any"))) {
        parser_fail_expecting(parser, "`int` or `float`");
    }
    parser_advance(parser);
    return name[0];
}

// A name of C may be a keyword of Faust.
static const char *parse_c_name(Parser *parser) {
    return parser->token.name ? parser_advance(parser).name : parser_expect_name(parser);
}

// names: name ("|" name)*, for single precision, then double, then others
static const char *parse_c_names(Parser *parser) {
    const char *chosen = parse_c_name(parser);
    bool wants_second = parser->budget->context->settings.precision == PRECISION_DOUBLE;
    for (; is_operator(parser->token, OP_OR); wants_second = false) {
        parser_advance(parser);
        const char *name = parse_c_name(parser);
        chosen = wants_second ? name : chosen;
    }
    return chosen;
}

// types: "(" [type ("," type)*] ")"
static const char *parse_types(Parser *parser) {
    g_autoptr(GString) letters = g_string_new(NULL);
    parser_open(parser, '(');
    if (parser->token.kind != ')') {
        do {
            g_string_append_c(letters, parse_type(parser, true));
        } while (parser_accept_comma(parser));
    }
    parser_close(parser, ')');
    return arena_strdup(parser->budget->arena, letters->str);
}

// header: string | "<" characters ">"
static const char *parse_header(Parser *parser) {
    Span *span = &parser->token.span;
    const char *start = span->source->text + span->start;
    size_t length = strcspn(start, ">\n");
    if (is_operator(parser->token, OP_LT) && start[length] == '>') {
        span->end = span->start + (uint32_t)length + 1;
        parser_advance(parser);
        return arena_strndup(parser->budget->arena, start + 1, length - 1);
    }
    length = parser->token.kind == TOKEN_STRING ? span->end - span->start - 2 : 0;
    parser_expect(parser, TOKEN_STRING, "a header such as `<math.h>`");
    return arena_strndup(parser->budget->arena, start + (length > 0), length);
}

// foreign: "ffunction" "(" type names types "," header "," string ")"
//        | ("fconstant" | "fvariable") "(" type name "," header ")"
static const Expr *parse_foreign(Parser *parser, Token keyword) {
    Foreign *foreign = ARENA_NEW(parser->budget->arena, Foreign, 1);
    bool is_function = keyword.detail;
    parser_open(parser, '(');
    foreign->result = parse_type(parser, false) == 'i' ? KIND_INT : KIND_FLOAT;
    foreign->name = is_function ? parse_c_names(parser) : parse_c_name(parser);
    foreign->arguments = is_function ? parse_types(parser) : NULL;
    parser_expect_comma(parser);
    foreign->header = parse_header(parser);
    if (is_function) {
        parser_expect_comma(parser);
        parser_expect_string(parser);
    }
    parser_close(parser, ')');
    Expr *expr = expr_leaf(parser, EXPR_FOREIGN, 0, keyword.span);
    expr->foreign = foreign;
    return expr;
}

// modulation: target ("," target)* "->" expression      target: string [":" argument]
static const Expr *parse_modulation(Parser *parser) {
    guint first = parser->pending->len;
    bool outer_awaits_arrow = parser->awaits_arrow;
    parser->awaits_arrow = true;
    do {
        guint mark = parser->pending->len;
        Span span = parser->token.span;
        const char *label = parser_expect_string(parser);
        bool has_modulator =
            parser->token.detail == BOX_SEQUENCE && parser_accept(parser, TOKEN_COMPOSITION);
        parser_push(parser, has_modulator ? parse_argument(parser)
                                          : expr_leaf(parser, EXPR_PRIMITIVE, OP_MUL, span));
        parser_push(parser, NULL);
        Expr *target = expr_of_pending(parser, EXPR_MODULATION, span, mark);
        target->text = label;
        parser_push(parser, target);
    } while (parser_accept_comma(parser));
    parser->awaits_arrow = outer_awaits_arrow;
    parser_expect(parser, TOKEN_TARGET_ARROW, "`->`");
    const Expr *body = parse_expression(parser);
    while (parser->pending->len > first) {
        Expr *target = parser->pending->pdata[--parser->pending->len];
        target->parts[1] = body;
        body = target;
    }
    return body;
}

// bracketed: "[" modulation "]" | "[" [expression] "]", the last being `_, expression : []`
static const Expr *parse_bracketed(Parser *parser) {
    Span span = parser->token.span;
    parser_open(parser, '[');
    const Expr *expr = NULL;
    if (parser->token.kind == TOKEN_STRING) {
        expr = parse_modulation(parser);
    } else if (parser->token.kind == ']') {
        expr = expr_leaf(parser, EXPR_PRIMITIVE, OP_INDEX, span);
    } else {
        const Expr *vector = expr_leaf(parser, EXPR_LEAF, BOX_WIRE, span);
        expr = expr_infix(parser, OP_INDEX, vector, parse_expression(parser), span);
    }
    parser_close(parser, ']');
    return expr;
}

// environment: "environment" "{" statement* "}"
static const Expr *parse_environment(Parser *parser, Span span) {
    Expr *environment = expr_leaf(parser, EXPR_ENVIRONMENT, 0, span);
    parser_open(parser, '{');
    environment->block = parse_statements(parser, '}');
    parser_close(parser, '}');
    return environment;
}

static const Expr *parse_after(Parser *parser, Token token) {
    Span span = token.span;
    switch (token.kind) {
    case TOKEN_NAME: return expr_name(parser, token.name, span);
    case TOKEN_NUMBER: return number_expr(parser, token.number, span);
    case TOKEN_OPERATOR: return parse_signed(parser, token);
    case TOKEN_PRIMITIVE: return expr_leaf(parser, EXPR_PRIMITIVE, token.detail, span);
    case TOKEN_LEAF: return expr_leaf(parser, EXPR_LEAF, token.detail, span);
    case TOKEN_ELEMENT: return parse_widget(parser, token);
    case TOKEN_GROUP: return parse_form(parser, token, EXPR_GROUP, 0, true);
    case TOKEN_ITERATION: return parse_form(parser, token, EXPR_ITERATION, 1, true);
    case TOKEN_SOUNDFILE: return parse_form(parser, token, EXPR_SOUNDFILE, 1, false);
    case TOKEN_FILE: return parse_form(parser, token, token.detail, 0, false);
    case TOKEN_COUNT: return expr_around(parser, token.detail, parse_enclosed(parser), span);
    case TOKEN_FOREIGN: return parse_foreign(parser, token);
    // An assertion is not taken on trust: assertbounds(low, high, x) is x.
    case TOKEN_ASSERTBOUNDS: return expr_selector(parser, 2, 3, span);
    case TOKEN_CASE: return parse_case(parser, span);
    case TOKEN_ENVIRONMENT: return parse_environment(parser, span);
    case TOKEN_ROUTE: return parse_route(parser, span);
    case TOKEN_WAVEFORM: return parse_waveform(parser, span);
    case '\\': return parse_lambda(parser, span);
    default: return NULL;
    }
}

const Expr *parse_primary(Parser *parser) {
    Token token = parser->token;
    Span previous = parser->previous;
    if (token.kind == '(') {
        return parse_enclosed(parser);
    }
    if (token.kind == '[') {
        return parse_bracketed(parser);
    }
    const Expr *expr = parse_after(parser, parser_advance(parser));
    if (!expr) {
        parser->token = token;
        parser->previous = previous;
        parser_fail_expecting(parser, "an expression");
    }
    return expr ? expr : expr_int(parser, 0, token.span);
}
