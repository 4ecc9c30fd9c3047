// Operators, by their priorities.
#include "semantics/faust/parse/parser.h"

// The infix operators take those between RECURSION and DELAY.
enum {
    PRIORITY_NONE,
    PRIORITY_SPLIT,
    PRIORITY_SEQUENCE,
    PRIORITY_PARALLEL,
    PRIORITY_RECURSION,
    PRIORITY_DELAY = 10,
    PRIORITY_CONCAT,
    PRIORITY_SUFFIX,
};

typedef struct {
    Parser *parser;
    int least;        // operators of a lower priority end the expression
    bool is_argument; // and so does a comma
} Operand;

static const Expr *parse_operand(Operand operand);

static int composition_priority(BoxKind kind, bool is_argument) {
    switch (kind) {
    case BOX_SEQUENCE: return PRIORITY_SEQUENCE;
    case BOX_PARALLEL: return is_argument ? PRIORITY_NONE : PRIORITY_PARALLEL;
    case BOX_RECURSION: return PRIORITY_RECURSION;
    default: return PRIORITY_SPLIT;
    }
}

static int priority_of(const Token *token, bool is_argument) {
    switch (token->kind) {
    case TOKEN_COMPOSITION: return composition_priority(token->detail, is_argument);
    case TOKEN_OPERATOR:
        return token->detail == OP_CONCAT ? PRIORITY_CONCAT : infix_priority(token->detail);
    case '\'': return PRIORITY_DELAY;
    case '(':
    case '[':
    case '.': return PRIORITY_SUFFIX;
    default: return PRIORITY_NONE;
    }
}

static bool starts_block(const Token *token) {
    return token->kind == TOKEN_WITH || token->kind == TOKEN_LETREC;
}

// arguments: "(" argument ("," argument)* ")"
void parse_arguments(Parser *parser) {
    parser_open(parser, '(');
    do {
        parser_push(parser, parse_argument(parser));
    } while (parser_accept_comma(parser));
    if (starts_block(&parser->token)) {
        parser_fail(parser, parser->token.span, "an argument with `%s` needs its own parentheses",
                    parser->token.name);
    }
    parser_close(parser, ')');
}

// application: operand arguments
static const Expr *parse_application(Parser *parser, const Expr *function) {
    guint mark = parser->pending->len;
    parser_push(parser, function);
    parse_arguments(parser);
    return expr_of_pending(parser, EXPR_APPLICATION, function->place.span, mark);
}

// call: application | clock enclosed
static const Expr *parse_call(Parser *parser, const Expr *function) {
    if (function->kind != EXPR_NAME || clock_named(function->text) < 0) {
        return parse_application(parser, function);
    }
    guint mark = parser->pending->len;
    uint32_t start = parser->token.span.start;
    parser_push(parser, function);
    parser_push(parser, parse_enclosed(parser));
    Expr *call = expr_of_pending(parser, EXPR_CLOCK_CALL, function->place.span, mark);
    call->detail = (int)start;
    return call;
}

const Expr *parse_as_application(Budget *budget, Lexicon *lexicon, const Expr *call) {
    Parser parser = parser_new(budget, lexicon, call->place.span.source, (uint32_t)call->detail);
    parser.definition = call->place.definition;
    const Expr *application = parse_application(&parser, call->parts[0]);
    budget->steps += parser.token.span.start - (uint32_t)call->detail;
    return application;
}

// enclosed: "(" expression ")"
const Expr *parse_enclosed(Parser *parser) {
    parser_open(parser, '(');
    const Expr *expr = parse_expression(parser);
    parser_close(parser, ')');
    return expr;
}

// access: operand "." name
static const Expr *parse_access(Parser *parser, const Expr *environment) {
    parser_advance(parser);
    Span span = span_join(environment->place.span, parser->token.span);
    Expr *access = expr_around(parser, EXPR_ACCESS, environment, span);
    access->text = parser_expect_name(parser);
    return access;
}

// substitution: operand "[" definition* "]"
static const Expr *parse_substitution(Parser *parser, const Expr *closure) {
    Expr *substitution = expr_around(parser, EXPR_SUBSTITUTION, closure, parser->token.span);
    Span bracket = parser->token.span;
    if (lex(parser->lexicon, bracket.source, bracket.end).kind == TOKEN_NUMBER) {
        parser_fail(parser, bracket, "`e[...]` replaces definitions; an element is `v : [i]`");
    }
    substitution->block = parse_definitions(parser, '[', ']');
    return substitution;
}

// Only the compositions other than `~` group to the right.
static const Expr *parse_infix(Operand operand, const Expr *left, int priority) {
    Parser *parser = operand.parser;
    Token sign = parser_advance(parser);
    if (sign.kind == '\'') {
        const Expr *delay = expr_leaf(parser, EXPR_PRIMITIVE, OP_MEM, sign.span);
        return expr_compose(parser, BOX_SEQUENCE, left, delay, sign.span);
    }
    operand.least = priority + (priority >= PRIORITY_RECURSION);
    const Expr *right = parse_operand(operand);
    return sign.kind == TOKEN_OPERATOR ? expr_infix(parser, sign.detail, left, right, sign.span)
                                       : expr_compose(parser, sign.detail, left, right, sign.span);
}

static void *parse_operand_again(void *operand) {
    return (Expr *)parse_operand(*(Operand *)operand);
}

// The rest of an operand that starts with `left`.
static const Expr *parse_operators(Operand operand, const Expr *left) {
    Parser *parser = operand.parser;
    for (int priority;
         (priority = priority_of(&parser->token, operand.is_argument)) >= operand.least;) {
        switch (parser->token.kind) {
        case '(': left = parse_call(parser, left); break;
        case '.': left = parse_access(parser, left); break;
        case '[': left = parse_substitution(parser, left); break;
        default: left = parse_infix(operand, left, priority);
        }
    }
    return left;
}

// operand: primary | operand operator operand | operand "'" | application | access | substitution
static const Expr *parse_operand(Operand operand) {
    Parser *parser = operand.parser;
    DeepStack *stack = &parser->budget->stack;
    if (deep_stack_is_low(stack)) {
        Span span = parser->token.span;
        const Expr *expr = deep_stack_extend(stack, span, parse_operand_again, &operand);
        return expr ? expr : expr_int(parser, 0, parser_advance(parser).span);
    }
    return parse_operators(operand, parse_primary(parser));
}

// argument: an operand with no "," outside brackets
const Expr *parse_argument(Parser *parser) {
    return parse_operand((Operand){parser, PRIORITY_SPLIT, true});
}

// block: "with" "{" definition* "}" | letrec
static const Expr *parse_local_block(Parser *parser, const Expr *body) {
    Token keyword = parser_advance(parser);
    if (keyword.kind == TOKEN_LETREC) {
        return parse_letrec(parser, body, keyword.span);
    }
    Expr *with = expr_around(parser, EXPR_WITH, body, keyword.span);
    with->block = parse_definitions(parser, '{', '}');
    return with;
}

// expression: operand (block (composition operand)*)*
// A block covers all that comes before it, and the two then stand as if in brackets.
const Expr *parse_expression(Parser *parser) {
    Operand whole = {parser, PRIORITY_SPLIT, false};
    const Expr *expr = parse_operand(whole);
    while (starts_block(&parser->token)) {
        const char *keyword = parser->token.name;
        expr = parse_local_block(parser, expr);
        if (parser->token.kind == TOKEN_OPERATOR) {
            parser_fail(parser, parser->token.span,
                        "only a composition may follow a `%s` block: put the block and its "
                        "expression in parentheses, or end the definition with `;`",
                        keyword);
        } else if (parser->token.kind == TOKEN_COMPOSITION) {
            expr = parse_operators(whole, expr);
        }
    }
    return expr;
}
