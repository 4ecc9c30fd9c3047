#include "semantics/mmm/parser.h"

#include "semantics/mmm/reader.h"

typedef struct {
    Reader *reader;
    Forest *forest;
    DeepStack stack;
    int64_t nesting;
    bool uses_self; // the innermost function does, so far
    Span binding;   // the start of the `let` or assignment whose value is being read, if any
} Parser;

typedef enum { INFIX_PRIMITIVE, INFIX_LOGIC, INFIX_PIPE } InfixKind;

typedef struct {
    const char *symbol;
    int priority;
    InfixKind kind;
    Op op;
} Infix;

static const Infix INFIXES[] = {
    {"|>", 1, INFIX_PIPE, OP_COUNT},   {"||", 2, INFIX_LOGIC, OP_MAX},
    {"&&", 3, INFIX_LOGIC, OP_MIN},    {"==", 4, INFIX_PRIMITIVE, OP_EQ},
    {"!=", 4, INFIX_PRIMITIVE, OP_NE}, {"<", 5, INFIX_PRIMITIVE, OP_LT},
    {"<=", 5, INFIX_PRIMITIVE, OP_LE}, {">", 5, INFIX_PRIMITIVE, OP_GT},
    {">=", 5, INFIX_PRIMITIVE, OP_GE}, {"+", 6, INFIX_PRIMITIVE, OP_ADD},
    {"-", 6, INFIX_PRIMITIVE, OP_SUB}, {"*", 7, INFIX_PRIMITIVE, OP_MUL},
    {"/", 7, INFIX_PRIMITIVE, OP_DIV}, {"%", 7, INFIX_PRIMITIVE, OP_MOD},
    {"^", 8, INFIX_PRIMITIVE, OP_POW}};

// Not reserved: they are keywords only where another word or a number follows on the line.
static const struct {
    const char *word, *features;
} FOREIGN_WORDS[] = {{"mod", "modules"},
                     {"use", "modules"},
                     {"pub", "modules"},
                     {"type", "type declarations"},
                     {"match", "match expressions"}};

static Term *expression(Parser *parser);
static Term *unary(Parser *parser);
static Term *statement(Parser *parser);

static Term *term_from(Parser *parser, TermKind kind, Span first, size_t count,
                       Term *const *parts) {
    return mmm_term(parser->forest, kind, mmm_span_from(parser->reader, first), count, parts);
}

static Term *term_of_list(Parser *parser, TermKind kind, Span first, const GPtrArray *parts) {
    return term_from(parser, kind, first, parts->len, (Term **)parts->pdata);
}

// What a production gives after an error.
static Term *nothing(Parser *parser) {
    return mmm_term(parser->forest, TERM_TUPLE, parser->reader->token.span, 0, NULL);
}

static void list(Parser *parser, GPtrArray *items) {
    Span binding = parser->binding;
    parser->binding = (Span){0};
    for (size_t count = 0; mmm_list_continues(parser->reader, ")", count); count++) {
        g_ptr_array_add(items, expression(parser));
    }
    parser->binding = binding;
}

// "(" expr,... ")"
static Term *parenthesised(Parser *parser) {
    Span first = mmm_take(parser->reader).span;
    g_autoptr(GPtrArray) items = g_ptr_array_new();
    list(parser, items);
    return items->len == 1 ? items->pdata[0] : term_of_list(parser, TERM_TUPLE, first, items);
}

static bool at_statement(Reader *reader) {
    while (mmm_accept(reader, ";")) {
    }
    return reader->token.kind != TOKEN_END && !reader_at(reader, "}");
}

static void end_statement(Reader *reader) {
    bool ended = reader->token.starts_line || reader->token.kind == TOKEN_END ||
                 reader_at(reader, ";") || reader_at(reader, "}") ||
                 mmm_token_is(reader->previous, "}");
    if (!ended) {
        mmm_unexpected(reader, "an operator or the end of the statement");
    }
}

// `{a = 1, b = 2}`, `{a: 1}` and `{r <- a = 1}` look like blocks up to here.
static bool continues_as_record(const Reader *reader, const Term *first) {
    bool updates = first->kind == TERM_PRIMITIVE && first->op == OP_LT;
    return (first->kind == TERM_ASSIGN && reader_at(reader, ",")) ||
           (first->kind == TERM_NAME && reader_at(reader, ":")) ||
           (updates && reader_at(reader, "="));
}

// block = "{" {stmt} "}"
static Term *block(Parser *parser) {
    Reader *reader = parser->reader;
    Span first = reader->token.span;
    mmm_expect(reader, "{");
    g_autoptr(GPtrArray) statements = g_ptr_array_new();
    while (at_statement(reader)) {
        g_ptr_array_add(statements, statement(parser));
        if (statements->len == 1 && continues_as_record(reader, statements->pdata[0])) {
            mmm_refuse(reader, first, "records");
        }
        end_statement(reader);
    }
    mmm_expect(reader, "}");
    bool plain = statements->len == 1 && !term_is_definition(statements->pdata[0]);
    return plain ? statements->pdata[0] : term_of_list(parser, TERM_BLOCK, first, statements);
}

static void parameters(Reader *reader, const char *close, GPtrArray *patterns) {
    while (mmm_list_continues(reader, close, patterns->len)) {
        g_ptr_array_add(patterns, mmm_read_pattern(reader));
        if (reader_at(reader, "=")) {
            mmm_refuse(reader, reader->token.span, "default arguments, which rest on records,");
        }
    }
}

// ["->" type] body, after the parameters in `parts`.
static Term *function(Parser *parser, Span first, GPtrArray *parts, Term *(*read_body)(Parser *)) {
    const Annotation *result = mmm_read_annotation(parser->reader, "->");
    Span head = mmm_span_from(parser->reader, first);
    bool outer_uses_self = parser->uses_self;
    parser->uses_self = false;
    Term *body = read_body(parser);
    if (parser->uses_self) {
        const char *name = mmm_intern(parser->reader, "self");
        Term *self = mmm_named(parser->forest, TERM_BINDER, head, name);
        body = mmm_term(parser->forest, TERM_FEED, head, 2, (Term *[]){self, body});
        body->annotation = result;
    }
    parser->uses_self = outer_uses_self;
    g_ptr_array_add(parts, body);
    Term *term = term_of_list(parser, TERM_LAMBDA, first, parts);
    term->annotation = result;
    return term;
}

static Term *operations(Parser *parser, Term *left, int weakest);

// Arguments after a body in braces go to the lambda: `|x| { x }(1)` is 1.
static Term *lambda_body(Parser *parser) {
    return reader_at(parser->reader, "{") ? operations(parser, block(parser), 0)
                                          : expression(parser);
}

// "|" params "|" ["->" type] expr
static Term *lambda(Parser *parser) {
    Token opening = mmm_take(parser->reader);
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    if (mmm_token_is(opening, "|")) {
        parameters(parser->reader, "|", parts);
    }
    return function(parser, opening.span, parts, lambda_body);
}

// What follows the parentheses starts the first arm if it can.
static Term *condition(Parser *parser) {
    Reader *reader = parser->reader;
    if (!reader_at(reader, "(")) {
        return expression(parser);
    }
    Term *term = parenthesised(parser);
    return reader_at(reader, "-") || reader_at(reader, "||") ? term : operations(parser, term, 0);
}

static bool accept_else(Reader *reader) {
    if (reader_at(reader, ";") && mmm_token_is(mmm_peek(reader), "else")) {
        mmm_take(reader);
    }
    return mmm_accept(reader, "else");
}

// "if" "(" expr ")" expr ["else" expr]
static Term *conditional(Parser *parser) {
    Span first = mmm_take(parser->reader).span;
    Term *parts[3] = {condition(parser)};
    parts[1] = expression(parser);
    parts[2] = accept_else(parser->reader) ? expression(parser) : NULL;
    return term_from(parser, TERM_IF, first, parts[2] ? 3 : 2, parts);
}

// "(" args ")"
static Term *call(Parser *parser, Term *callee) {
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    g_ptr_array_add(parts, callee);
    mmm_expect(parser->reader, "(");
    list(parser, parts);
    return mmm_abstract_holes(parser->forest, term_of_list(parser, TERM_CALL, callee->span, parts));
}

static void refuse_foreign_word(Reader *reader) {
    Token next = mmm_peek(reader);
    if (reader_at(reader, "include") && mmm_token_is(next, "(") &&
        mmm_token_is(mmm_scan(next.span.source, next.span.end), "\"")) {
        mmm_refuse(reader, reader->token.span, "included files");
    }
    bool introduces = !next.starts_line && !mmm_token_is(next, "else") &&
                      (next.kind == TOKEN_WORD || next.kind == TOKEN_NUMBER);
    for (size_t i = 0; introduces && i < G_N_ELEMENTS(FOREIGN_WORDS); i++) {
        if (reader_at(reader, FOREIGN_WORDS[i].word)) {
            mmm_refuse(reader, reader->token.span, FOREIGN_WORDS[i].features);
        }
    }
}

// name | name "!" "(" args ")"
static Term *reference(Parser *parser) {
    Reader *reader = parser->reader;
    refuse_foreign_word(reader);
    Span first = reader->token.span;
    Term *name = mmm_named(parser->forest, TERM_NAME, first, mmm_take_name(reader));
    if (!mmm_accept(reader, "!")) {
        return name;
    }
    Term *code = call(parser, name);
    return term_from(parser, TERM_SPLICE, first, 1, &code);
}

static Term *number(Parser *parser) {
    Span span = mmm_take(parser->reader).span;
    g_autofree char *text = g_strndup(span.source->text + span.start, span.end - span.start);
    return mmm_number(parser->forest, span, g_ascii_strtod(text, NULL));
}

static Term *self(Parser *parser) {
    parser->uses_self = true;
    Span span = mmm_take(parser->reader).span;
    return mmm_named(parser->forest, TERM_NAME, span, mmm_intern(parser->reader, "self"));
}

static Term *leaf(Parser *parser, TermKind kind) {
    return mmm_term(parser->forest, kind, mmm_take(parser->reader).span, 0, NULL);
}

static Term *prefixed(Parser *parser, TermKind kind, Term *(*read_operand)(Parser *)) {
    Span first = mmm_take(parser->reader).span;
    Term *operand = read_operand(parser);
    return term_from(parser, kind, first, 1, &operand);
}

static Term *primary(Parser *parser) {
    Reader *reader = parser->reader;
    if (reader->token.kind == TOKEN_NUMBER) {
        return number(parser);
    }
    if (mmm_token_is_name(reader->token)) {
        return reference(parser);
    }
    if (reader_at(reader, "self")) {
        return self(parser);
    }
    if (reader_at(reader, "now") || reader_at(reader, "samplerate")) {
        return leaf(parser, reader_at(reader, "now") ? TERM_NOW : TERM_SAMPLE_RATE);
    }
    if (reader_at(reader, "_")) {
        return leaf(parser, TERM_HOLE);
    }
    if (reader_at(reader, "(")) {
        return parenthesised(parser);
    }
    if (reader_at(reader, "{")) {
        return block(parser);
    }
    if (reader_at(reader, "|") || reader_at(reader, "||")) {
        return lambda(parser);
    }
    if (reader_at(reader, "if")) {
        return conditional(parser);
    }
    if (reader_at(reader, "`")) {
        return prefixed(parser, TERM_QUOTE, expression);
    }
    mmm_unexpected(reader, "an expression");
    return nothing(parser);
}

static Term *projection(Parser *parser, Term *tuple) {
    Span span = mmm_take(parser->reader).span;
    guint64 element = g_ascii_strtoull(span.source->text + span.start + 1, NULL, 10);
    Term *term = term_from(parser, TERM_PROJECT, tuple->span, 1, &tuple);
    term->element = (uint32_t)MIN(element, UINT32_MAX);
    return term;
}

// primary {"(" args ")" | "." digits}
static Term *postfix(Parser *parser) {
    Reader *reader = parser->reader;
    Term *term = primary(parser);
    for (;;) {
        if (reader->token.kind == TOKEN_ELEMENT) {
            term = projection(parser, term);
        } else if (reader_at(reader, "(") && !reader->token.starts_line) {
            term = call(parser, term);
        } else {
            return term;
        }
    }
}

// ("-" | "$") unary | postfix
static void *unary_here(void *data) {
    Parser *parser = data;
    if (reader_at(parser->reader, "$")) {
        return prefixed(parser, TERM_SPLICE, unary);
    }
    if (!reader_at(parser->reader, "-")) {
        return postfix(parser);
    }
    Term *negation = prefixed(parser, TERM_PRIMITIVE, unary);
    negation->op = OP_NEG;
    return mmm_abstract_holes(parser->forest, negation);
}

// Every cycle of productions passes through here.
static Term *nested(Parser *parser, void *(*production)(void *)) {
    Context *context = parser->forest->context;
    Span span = parser->reader->token.span;
    Term *term = NULL;
    if (parser->nesting++ <= context_limit(context, LIMIT_NESTING)) {
        term = deep_stack_is_low(&parser->stack)
                   ? deep_stack_extend(&parser->stack, span, production, parser)
                   : production(parser);
    } else if (!parser->reader->failed) {
        report_limit(context, LIMIT_NESTING, span, "the nesting of this expression");
    }
    parser->nesting--;
    if (!term) {
        mmm_give_up(parser->reader);
    }
    return term ? term : nothing(parser);
}

static Term *unary(Parser *parser) {
    return nested(parser, unary_here);
}

// At the start of a line, `||` may be either. It opens a lambda before a block or a result type,
// and where it would continue a binding without being indented under it.
static bool bars_open_lambda(const Parser *parser) {
    Token bars = parser->reader->token;
    if (!bars.starts_line) {
        return false;
    }
    Token next = mmm_peek(parser->reader);
    return mmm_token_is(next, "{") || mmm_token_is(next, "->") ||
           (parser->binding.source &&
            span_position(bars.span).column <= span_position(parser->binding).column);
}

static const Infix *next_infix(const Parser *parser) {
    if (reader_at(parser->reader, "||") && bars_open_lambda(parser)) {
        return NULL;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(INFIXES); i++) {
        if (reader_at(parser->reader, INFIXES[i].symbol)) {
            return &INFIXES[i];
        }
    }
    return NULL;
}

static Term *combine(Forest *forest, const Infix *infix, Span span, Term *left, Term *right) {
    Term *term = infix->kind == INFIX_PIPE
                     ? mmm_term(forest, TERM_CALL, right->span, 2, (Term *[]){right, left})
                     : mmm_primitive(forest, span, infix->op, (Term *[]){left, right});
    Term *whole = mmm_abstract_holes(forest, term);
    if (infix->kind == INFIX_LOGIC) {
        term->parts[0] = mmm_truth(forest, left);
        term->parts[1] = mmm_truth(forest, right);
    }
    return whole;
}

// left {op unary}, for the operators that bind tighter than `weakest`.
static Term *operations(Parser *parser, Term *left, int weakest) {
    for (const Infix *infix = NULL; (infix = next_infix(parser)) && infix->priority > weakest;) {
        Span span = mmm_take(parser->reader).span;
        if (g_str_has_prefix(span.source->text + span.start, "||>")) {
            mmm_refuse(parser->reader, (Span){span.source, span.start, span.end + 1},
                       "macro pipes");
        }
        Term *right = operations(parser, unary(parser), infix->priority);
        left = combine(parser->forest, infix, span, left, right);
    }
    return left;
}

// "=" expr
static Term *binding(Parser *parser, TermKind kind, Span first, Term *target) {
    mmm_expect(parser->reader, "=");
    Span outer = parser->binding;
    parser->binding = first;
    Term *value = expression(parser);
    parser->binding = outer;
    return term_from(parser, kind, first, 2, (Term *[]){target, value});
}

// name "=" expr
static void *assignment(void *data) {
    Parser *parser = data;
    Term *name = reference(parser);
    return binding(parser, TERM_ASSIGN, name->span, name);
}

static Term *expression(Parser *parser) {
    Reader *reader = parser->reader;
    bool assigns = mmm_token_is_name(reader->token) && mmm_token_is(mmm_peek(reader), "=");
    return assigns ? nested(parser, assignment) : operations(parser, unary(parser), 0);
}

static Term *binder(Parser *parser) {
    Span span = parser->reader->token.span;
    return mmm_named(parser->forest, TERM_BINDER, span, mmm_take_name(parser->reader));
}

// "fn" name "(" params ")" ["->" type] block
static void *named_function(void *data) {
    Parser *parser = data;
    Span first = mmm_take(parser->reader).span;
    Term *name = binder(parser);
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    mmm_expect(parser->reader, "(");
    parameters(parser->reader, ")", parts);
    Term *value = function(parser, name->span, parts, block);
    return term_from(parser, TERM_FN, first, 2, (Term *[]){name, value});
}

// stmt = fn | "let" pattern [":" type] "=" expr | "letrec" name [":" type] "=" expr | expr
static Term *statement(Parser *parser) {
    Reader *reader = parser->reader;
    Span first = reader->token.span;
    if (reader_at(reader, "fn")) {
        return nested(parser, named_function);
    }
    if (mmm_accept(reader, "let")) {
        return binding(parser, TERM_LET, first, mmm_read_pattern(reader));
    }
    if (mmm_accept(reader, "letrec")) {
        Term *name = binder(parser);
        name->annotation = mmm_read_annotation(reader, ":");
        return binding(parser, TERM_LETREC, first, name);
    }
    Span outer = parser->binding;
    parser->binding = (Span){0};
    Term *term = expression(parser);
    parser->binding = outer;
    return term;
}

// "stage" "(" ("macro" | "main") ")"
static Stage stage_directive(Reader *reader) {
    mmm_expect(reader, "stage");
    mmm_expect(reader, "(");
    Stage stage = mmm_accept(reader, "macro") ? STAGE_MACRO : STAGE_MAIN;
    if (stage == STAGE_MAIN && !mmm_accept(reader, "main")) {
        mmm_unexpected(reader, "`macro` or `main`");
    }
    mmm_expect(reader, ")");
    return stage;
}

// program = {"#" directive | stmt}
static Term *program(Parser *parser) {
    Reader *reader = parser->reader;
    g_autoptr(GPtrArray) statements = g_ptr_array_new();
    Stage stage = STAGE_MAIN;
    while (at_statement(reader)) {
        if (mmm_accept(reader, "#")) {
            stage = stage_directive(reader);
            continue;
        }
        Term *term = statement(parser);
        g_ptr_array_add(statements, stage == STAGE_MAIN
                                        ? term
                                        : term_from(parser, TERM_MACRO, term->span, 1, &term));
        end_statement(reader);
    }
    if (reader->token.kind != TOKEN_END) {
        mmm_unexpected(reader, "a statement");
    }
    Span start = {reader->token.span.source, 0, 0};
    return mmm_term(parser->forest, TERM_BLOCK, start, statements->len, (Term **)statements->pdata);
}

Term *mmm_parse(Context *context, const Source *source) {
    Reader reader = mmm_reader(context, source);
    Parser parser = {.reader = &reader, .forest = &reader.forest, .stack = deep_stack_new(context)};
    Term *term = program(&parser);
    return reader.failed || reader.forest.full ? NULL : term;
}
