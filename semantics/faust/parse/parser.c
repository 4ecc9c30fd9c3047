#include "semantics/faust/parse/parser.h"

#include <string.h>

enum { QUOTED_LENGTH = 40 };

Parser parser_new(Budget *budget, Lexicon *lexicon, const Source *source, uint32_t offset) {
    return (Parser){.budget = budget,
                    .lexicon = lexicon,
                    .token = lex(lexicon, source, offset),
                    .previous = {source, offset, offset},
                    .pending = arena_pointers(budget->arena),
                    .variables = arena_table(budget->arena, NULL, NULL)};
}

const Block *parse_file(Budget *budget, Lexicon *lexicon, const Source *source) {
    Parser parser = parser_new(budget, lexicon, source, 0);
    const Block *block = parse_statements(&parser, TOKEN_END);
    return context_failed(budget->context) ? NULL : block;
}

Token parser_advance(Parser *parser) {
    Token token = parser->token;
    parser->previous = token.span;
    if (context_failed(parser->budget->context)) {
        parser->token.kind = TOKEN_END;
    } else {
        parser->token = lex(parser->lexicon, token.span.source, token.span.end);
    }
    // Elsewhere it is two signs, as in `_, 1 :->(0)`.
    if (parser->token.kind == TOKEN_TARGET_ARROW && !parser->awaits_arrow) {
        parser->token.kind = TOKEN_OPERATOR;
        parser->token.detail = OP_SUB;
        parser->token.span.end--;
    }
    return token;
}

Diagnostic *parser_fail(Parser *parser, Span span, const char *format, ...) {
    Context *context = parser->budget->context;
    parser->token.kind = TOKEN_END;
    if (context_failed(context)) {
        return NULL;
    }
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return report_error(context, ERROR_SYNTAX, span, "%s", message);
}

void parser_fail_expecting(Parser *parser, const char *wanted) {
    Token token = parser->token;
    Span after_previous = {token.span.source, parser->previous.end, parser->previous.end};
    if (token.kind == TOKEN_END) {
        parser_fail(parser, after_previous, "expected %s before the end of the file", wanted);
    } else if (g_str_equal(wanted, "`;`") &&
               span_position(after_previous).line < span_position(token.span).line) {
        parser_fail(parser, after_previous, "expected %s at the end of this line", wanted);
    } else if (token.kind == TOKEN_STRING) {
        parser_fail(parser, token.span, "expected %s, found a string", wanted);
    } else {
        parser_fail(parser, token.span, "expected %s, found %s`%.*s`", wanted,
                    token.name && token.kind != TOKEN_NAME ? "the reserved word " : "",
                    (int)MIN(QUOTED_LENGTH, token.span.end - token.span.start),
                    token.span.source->text + token.span.start);
    }
}

bool parser_accept(Parser *parser, int kind) {
    bool found = parser->token.kind == kind;
    if (found) {
        parser_advance(parser);
    }
    return found;
}

bool parser_accept_comma(Parser *parser) {
    return parser->token.detail == BOX_PARALLEL && parser_accept(parser, TOKEN_COMPOSITION);
}

Token parser_expect(Parser *parser, int kind, const char *wanted) {
    if (parser->token.kind != kind) {
        parser_fail_expecting(parser, wanted);
    }
    return parser_advance(parser);
}

void parser_expect_comma(Parser *parser) {
    if (!parser_accept_comma(parser)) {
        parser_fail_expecting(parser, "`,`");
    }
}

const char *parser_expect_name(Parser *parser) {
    Token token = parser_expect(parser, TOKEN_NAME, "a name");
    return token.kind == TOKEN_NAME ? token.name : "";
}

const char *parser_expect_string(Parser *parser) {
    Token token = parser_expect(parser, TOKEN_STRING, "a string in double quotes");
    if (token.kind != TOKEN_STRING) {
        return "";
    }
    Span span = token.span;
    return arena_strndup(parser->budget->arena, span.source->text + span.start + 1,
                         span.end - span.start - 2);
}

static void expect_bracket(Parser *parser, char bracket) {
    parser_expect(parser, bracket, (char[]){'`', bracket, '`', '\0'});
}

void parser_open(Parser *parser, char bracket) {
    Context *context = parser->budget->context;
    if (++parser->nesting > context_limit(context, LIMIT_NESTING) && !context_failed(context)) {
        report_limit(context, LIMIT_NESTING, parser->token.span, "the nesting of brackets");
    }
    expect_bracket(parser, bracket);
}

void parser_close(Parser *parser, char bracket) {
    parser->nesting--;
    expect_bracket(parser, bracket);
}

void parser_push(Parser *parser, const Expr *item) {
    g_ptr_array_add(parser->pending, (Expr *)item);
}

const Expr *const *parser_pop(Parser *parser, guint mark) {
    GPtrArray *pending = parser->pending;
    size_t size = (pending->len - mark) * sizeof(Expr *);
    const Expr *const *items =
        size ? arena_copy(parser->budget->arena, pending->pdata + mark, size) : NULL;
    pending->len = mark;
    return items;
}

static Expr *expr_new(Parser *parser, ExprKind kind, Span span, const void *parts, size_t count) {
    Expr *expr = arena_alloc(parser->budget->arena, sizeof(Expr) + count * sizeof(Expr *));
    expr->kind = kind;
    expr->place = (Place){span, parser->definition};
    expr->part_count = (uint32_t)count;
    if (count) {
        memcpy(expr->parts, parts, count * sizeof(Expr *));
    }
    return expr;
}

Expr *expr_of_pending(Parser *parser, ExprKind kind, Span span, guint mark) {
    GPtrArray *pending = parser->pending;
    size_t count = pending->len - mark;
    pending->len = mark;
    return expr_new(parser, kind, span, count ? pending->pdata + mark : NULL, count);
}

Expr *expr_leaf(Parser *parser, ExprKind kind, int detail, Span span) {
    Expr *expr = expr_new(parser, kind, span, NULL, 0);
    expr->detail = detail;
    return expr;
}

Expr *expr_around(Parser *parser, ExprKind kind, const Expr *part, Span span) {
    return expr_new(parser, kind, span, &part, 1);
}

Expr *expr_name(Parser *parser, const char *name, Span span) {
    Expr *expr = expr_leaf(parser, EXPR_NAME, 0, span);
    expr->text = name;
    return expr;
}

Expr *expr_int(Parser *parser, int64_t value, Span span) {
    Expr *expr = expr_leaf(parser, EXPR_NUMBER, 0, span);
    expr->number = (Number){KIND_INT, (double)value};
    return expr;
}

Expr *expr_compose(Parser *parser, BoxKind kind, const Expr *left, const Expr *right, Span span) {
    Expr *expr = expr_new(parser, EXPR_COMPOSITION, span, (const Expr *[]){left, right}, 2);
    expr->detail = (int)kind;
    return expr;
}

Expr *expr_infix(Parser *parser, Op op, const Expr *left, const Expr *right, Span span) {
    return expr_compose(parser, BOX_SEQUENCE, expr_compose(parser, BOX_PARALLEL, left, right, span),
                        expr_leaf(parser, EXPR_PRIMITIVE, (int)op, span), span);
}

Expr *expr_selector(Parser *parser, uint32_t kept, uint32_t count, Span span) {
    const Expr *one = expr_int(parser, 1, span);
    const Expr *parts[] = {
        expr_int(parser, count, span), one,
        expr_compose(parser, BOX_PARALLEL, expr_int(parser, kept + 1, span), one, span)};
    return expr_new(parser, EXPR_ROUTE, span, parts, G_N_ELEMENTS(parts));
}
