// The parser of Faust. The first two functions are its interface; the rest is shared by its own
// files.
#pragma once

#include "semantics/faust/budget.h"
#include "semantics/faust/parse/lexer.h"
#include "semantics/faust/parse/syntax.h"

// The statements of a file, or NULL after reporting an error.
const Block *parse_file(Budget *budget, Lexicon *lexicon, const Source *source);
// The commas in `ondemand(a, b : c)` are compositions. If the program turns out to define that name
// itself, this reads them again, as separators of arguments.
const Expr *parse_as_application(Budget *budget, Lexicon *lexicon, const Expr *call);

// After an error the token stays TOKEN_END, and productions return stand-ins: nothing is NULL.
typedef struct {
    Budget *budget;
    Lexicon *lexicon;
    Token token;
    Span previous;          // of the token before
    const char *definition; // being parsed
    int64_t nesting;
    bool awaits_arrow;     // among the targets of a modulation
    GPtrArray *pending;    // the items of the lists being parsed, innermost last
    GHashTable *variables; // of the rule being finished
} Parser;

// parser.c: tokens and nodes.
Parser parser_new(Budget *budget, Lexicon *lexicon, const Source *source, uint32_t offset);
Token parser_advance(Parser *parser);
bool parser_accept(Parser *parser, int kind);
bool parser_accept_comma(Parser *parser);
Token parser_expect(Parser *parser, int kind, const char *wanted);
void parser_expect_comma(Parser *parser);
const char *parser_expect_name(Parser *parser);
const char *parser_expect_string(Parser *parser);
void parser_open(Parser *parser, char bracket);
void parser_close(Parser *parser, char bracket);
// Reports a syntax error, unless an error came before: the result is then NULL.
Diagnostic *parser_fail(Parser *parser, Span span, const char *format, ...) G_GNUC_PRINTF(3, 4);
void parser_fail_expecting(Parser *parser, const char *wanted);

void parser_push(Parser *parser, const Expr *item);
// Removes the pending items from `mark` on, and returns a copy of them.
const Expr *const *parser_pop(Parser *parser, guint mark);
// An expression whose parts are the pending items from `mark` on, which it removes.
Expr *expr_of_pending(Parser *parser, ExprKind kind, Span span, guint mark);
Expr *expr_leaf(Parser *parser, ExprKind kind, int detail, Span span);
Expr *expr_around(Parser *parser, ExprKind kind, const Expr *part, Span span);
Expr *expr_name(Parser *parser, const char *name, Span span);
Expr *expr_int(Parser *parser, int64_t value, Span span);
Expr *expr_compose(Parser *parser, BoxKind kind, const Expr *left, const Expr *right, Span span);
// left, right : op
Expr *expr_infix(Parser *parser, Op op, const Expr *left, const Expr *right, Span span);
// The route that keeps one of `count` wires, counting from 0.
Expr *expr_selector(Parser *parser, uint32_t kept, uint32_t count, Span span);

// parse_expression.c
const Expr *parse_expression(Parser *parser);
const Expr *parse_enclosed(Parser *parser);
const Expr *parse_argument(Parser *parser);
// Leaves the arguments pending.
void parse_arguments(Parser *parser);

// parse_primary.c
const Expr *parse_primary(Parser *parser);

// parse_definition.c
const Block *parse_statements(Parser *parser, int end);
const Block *parse_definitions(Parser *parser, char open, char close);
const Expr *parse_letrec(Parser *parser, const Expr *body, Span span);
const Expr *parse_lambda(Parser *parser, Span span);
const Expr *parse_case(Parser *parser, Span span);
