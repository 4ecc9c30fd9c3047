// Statements, definitions and functions.
#include "semantics/faust/parse/parser.h"

#include "semantics/base/quoting.h"
#include "semantics/faust/wires.h"

// One `name(patterns) = body;`, or one rule of a `case`.
typedef struct Clause {
    const char *name;
    Span span, text;
    uint32_t arity;
    Rule rule;
    struct Clause *next; // of the same function
    struct Clause *last; // kept in the first
} Clause;

// The definitions of a block being parsed.
typedef struct {
    GPtrArray *firsts; // the first clause of each, in order
    GHashTable *by_name;
} Clauses;

static Clauses clauses_new(void) {
    return (Clauses){g_ptr_array_new(), g_hash_table_new(NULL, NULL)};
}

static void clauses_clear(Clauses *clauses) {
    g_ptr_array_unref(clauses->firsts);
    g_hash_table_unref(clauses->by_name);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Clauses, clauses_clear)

// The variables of patterns are their names, other than those of applied functions.
static void find_variables(Parser *parser, Rule *rule, uint32_t arity) {
    GPtrArray *pending = parser->pending;
    guint mark = pending->len;
    g_autoptr(GPtrArray) names = g_ptr_array_sized_new(arity);
    g_hash_table_remove_all(parser->variables);
    for (uint32_t i = arity; i-- > 0;) {
        parser_push(parser, rule->patterns[i]);
    }
    while (pending->len > mark) {
        const Expr *part = pending->pdata[--pending->len];
        if (part->kind == EXPR_NAME && g_hash_table_add(parser->variables, (char *)part->text)) {
            g_ptr_array_add(names, (char *)part->text);
        }
        bool skips_first = part->kind == EXPR_APPLICATION || part->kind == EXPR_CLOCK_CALL ||
                           part->kind == EXPR_ACCESS;
        for (uint32_t i = part->part_count; i-- > skips_first;) {
            parser_push(parser, part->parts[i]);
        }
    }
    rule->variable_count = names->len;
    rule->variables = arena_copy(parser->budget->arena, names->pdata, names->len * sizeof(char *));
}

// Its patterns are the pending items from `mark` on.
static Clause *clause_new(Parser *parser, Span span, guint mark) {
    Clause *clause = ARENA_NEW(parser->budget->arena, Clause, 1);
    clause->span = span;
    clause->last = clause;
    clause->arity = parser->pending->len - mark;
    clause->rule.patterns = parser_pop(parser, mark);
    return clause;
}

static void append_clause(Parser *parser, Clause *first, Clause *clause) {
    Diagnostic *error = NULL;
    if (!first->arity || !clause->arity) {
        error = parser_fail(parser, clause->span, "`%s` is defined twice", clause->name);
    } else if (first->arity != clause->arity) {
        error = parser_fail(parser, clause->span,
                            "this rule has %u parameter%s, but the first rule has %u",
                            clause->arity, plural(clause->arity), first->arity);
    }
    if (error) {
        add_note(parser->budget->context, error, first->span, "the first is here");
    } else if (first->arity == clause->arity) {
        first->last = first->last->next = clause;
    }
}

static bool has_only_names(const Rule *rule, uint32_t arity) {
    while (arity && rule->patterns[arity - 1]->kind == EXPR_NAME) {
        arity--;
    }
    return arity == 0;
}

static Function *function_new(Parser *parser, const Clause *first) {
    Function *function = ARENA_NEW(parser->budget->arena, Function, 1);
    function->arity = first->arity;
    for (const Clause *clause = first; clause; clause = clause->next) {
        function->rule_count++;
    }
    Rule *rules = ARENA_NEW(parser->budget->arena, Rule, function->rule_count);
    Rule *rule = rules;
    for (const Clause *clause = first; clause; clause = clause->next, rule++) {
        *rule = clause->rule;
        find_variables(parser, rule, first->arity);
    }
    function->rules = rules;
    function->is_lambda = !first->next && rules->variable_count == first->arity &&
                          has_only_names(rules, first->arity);
    return function;
}

static Expr *function_expr(Parser *parser, const Function *function, Span span) {
    Expr *expr = expr_leaf(parser, EXPR_FUNCTION, 0, span);
    expr->function = function;
    return expr;
}

// Its parameters are the pending names from `mark` on. Of two with one name, the later counts.
static Function *lambda_new(Parser *parser, guint mark, Rule **rule) {
    Arena *arena = parser->budget->arena;
    uint32_t arity = parser->pending->len - mark;
    const Expr *const *parameters = parser_pop(parser, mark);
    const char **names = ARENA_NEW(arena, const char *, arity);
    for (uint32_t i = 0; i < arity; i++) {
        names[i] = parameters[i]->text;
    }
    *rule = arena_copy(arena, &(Rule){parameters, NULL, arity, names}, sizeof(Rule));
    return arena_copy(arena, &(Function){arity, 1, *rule, true}, sizeof(Function));
}

// lambda: "\" "(" name ("," name)* ")" "." "(" expression ")"
const Expr *parse_lambda(Parser *parser, Span span) {
    guint mark = parser->pending->len;
    parser_open(parser, '(');
    do {
        Span parameter = parser->token.span;
        parser_push(parser, expr_name(parser, parser_expect_name(parser), parameter));
    } while (parser_accept_comma(parser));
    parser_close(parser, ')');
    Rule *rule = NULL;
    const Function *lambda = lambda_new(parser, mark, &rule);
    parser_expect(parser, '.', "`.`");
    parser_open(parser, '(');
    rule->body = parse_expression(parser);
    parser_close(parser, ')');
    return function_expr(parser, lambda, span);
}

// rule: arguments "=>" expression ";"
static Clause *parse_rule(Parser *parser) {
    guint mark = parser->pending->len;
    Span span = parser->token.span;
    parse_arguments(parser);
    Clause *clause = clause_new(parser, span, mark);
    parser_expect(parser, TOKEN_RULE_ARROW, "`=>`");
    clause->rule.body = parse_expression(parser);
    parser_expect(parser, ';', "`;`");
    return clause;
}

// case: "case" "{" rule+ "}"
const Expr *parse_case(Parser *parser, Span span) {
    parser_open(parser, '{');
    Clause *first = parse_rule(parser);
    while (parser->token.kind == '(') {
        append_clause(parser, first, parse_rule(parser));
    }
    parser_close(parser, '}');
    return function_expr(parser, function_new(parser, first), span);
}

// clause: name [arguments] "=" expression ";"
static Clause *parse_clause(Parser *parser, bool may_have_patterns) {
    guint mark = parser->pending->len;
    Span span = parser->token.span;
    const char *outer = parser->definition;
    const char *name = parser->definition = parser_expect_name(parser);
    if (may_have_patterns && parser->token.kind == '(') {
        parse_arguments(parser);
    }
    Clause *clause = clause_new(parser, span, mark);
    clause->name = name;
    parser_expect(parser, '=', "`=`");
    clause->rule.body = parse_expression(parser);
    clause->text = span_join(span, parser_expect(parser, ';', "`;`").span);
    parser->definition = outer;
    return clause;
}

static void add_clause(Parser *parser, Clauses *clauses, Clause *clause) {
    Clause *first = g_hash_table_lookup(clauses->by_name, clause->name);
    if (first) {
        append_clause(parser, first, clause);
    } else {
        g_hash_table_insert(clauses->by_name, (char *)clause->name, clause);
        g_ptr_array_add(clauses->firsts, clause);
    }
}

static Block *block_of(Parser *parser, const Clauses *clauses) {
    guint count = clauses->firsts->len;
    g_auto(Wires) room = {0};
    Definition *definitions = WIRES(&room, Definition, count);
    for (guint i = 0; i < count; i++) {
        const Clause *first = clauses->firsts->pdata[i];
        definitions[i] = (Definition){first->name, first->span,
                                      span_join(first->text, first->last->text), first->rule.body};
        if (first->arity) {
            Expr *function = function_expr(parser, function_new(parser, first), first->span);
            function->place.definition = first->name;
            definitions[i].body = function;
        }
    }
    return block_new(parser->budget->arena, definitions, count);
}

// variants: ("singleprecision" | "doubleprecision" | "quadprecision" | "fixedpointprecision")*
// Returns whether the statement after them counts. An <mdoc> section is a statement too, so the
// variants before it apply to nothing else.
static bool parse_variants(Parser *parser) {
    bool counts = parser->token.kind != TOKEN_VARIANT;
    while (parser->token.kind == TOKEN_VARIANT) {
        counts |= parser_advance(parser).detail == (int)parser->budget->context->settings.precision;
        if (documentation_follows(parser->previous)) {
            counts = parser->token.kind != TOKEN_VARIANT;
        }
    }
    return counts;
}

// declaration: "declare" [name] key string ";"
static void parse_declaration(Parser *parser) {
    parser_expect_name(parser);
    parser_accept(parser, TOKEN_NAME);
    parser_expect_string(parser);
    parser_expect(parser, ';', "`;`");
}

// import: "import" "(" string ")" ";"
static const Expr *parse_import(Parser *parser) {
    parser_open(parser, '(');
    Expr *import = expr_leaf(parser, EXPR_LIBRARY, 0, parser->token.span);
    import->text = parser_expect_string(parser);
    parser_close(parser, ')');
    parser_expect(parser, ';', "`;`");
    return import;
}

// statement: variants (declaration | import | clause)
static const Block *parse_block(Parser *parser, int end, bool has_only_clauses) {
    g_auto(Clauses) clauses = clauses_new();
    guint mark = parser->pending->len;
    while (parser->token.kind != end && parser->token.kind != TOKEN_END) {
        bool counts = parse_variants(parser);
        if (parser->token.kind == end && documentation_follows(parser->previous)) {
            break;
        }
        if (!has_only_clauses && parser_accept(parser, TOKEN_DECLARE)) {
            parse_declaration(parser);
        } else if (!has_only_clauses && parser_accept(parser, TOKEN_IMPORT)) {
            parser_push(parser, parse_import(parser));
            parser->pending->len -= !counts;
        } else if (counts) {
            add_clause(parser, &clauses, parse_clause(parser, true));
        } else {
            parse_clause(parser, true);
        }
    }
    Block *block = block_of(parser, &clauses);
    block->import_count = parser->pending->len - mark;
    block->imports = parser_pop(parser, mark);
    return block;
}

const Block *parse_statements(Parser *parser, int end) {
    return parse_block(parser, end, false);
}

const Block *parse_definitions(Parser *parser, char open, char close) {
    parser_open(parser, open);
    const Block *block = parse_block(parser, close, true);
    parser_close(parser, close);
    return block;
}

static Expr *with_expr(Parser *parser, const Expr *body, const Block *block, Span span) {
    Expr *with = expr_around(parser, EXPR_WITH, body, span);
    with->block = block;
    return with;
}

// \(x, y...).((x's body, y's body...) with { shared }) ~ (_, _...)
static const Expr *loop_of(Parser *parser, const Block *equations, const Block *shared, Span span) {
    guint mark = parser->pending->len;
    for (uint32_t i = 0; i < equations->count; i++) {
        const Definition *equation = &equations->definitions[i];
        parser_push(parser, expr_name(parser, equation->name, equation->span));
    }
    Rule *rule = NULL;
    const Function *lambda = lambda_new(parser, mark, &rule);
    const Expr *wire = expr_leaf(parser, EXPR_LEAF, BOX_WIRE, span);
    const Expr *bodies = equations->definitions[equations->count - 1].body;
    const Expr *bus = wire;
    for (uint32_t i = equations->count - 1; i-- > 0;) {
        bodies = expr_compose(parser, BOX_PARALLEL, equations->definitions[i].body, bodies, span);
        bus = expr_compose(parser, BOX_PARALLEL, wire, bus, span);
    }
    rule->body = with_expr(parser, bodies, shared, span);
    return expr_compose(parser, BOX_RECURSION, function_expr(parser, lambda, span), bus, span);
}

// Each equation's name is one output of the loop, whose own name no program can spell.
static const Block *letrec_block(Parser *parser, const Block *equations, const Block *shared,
                                 Span span) {
    static const char LOOP[] = "letrec";
    uint32_t count = equations->count;
    g_auto(Wires) room = {0};
    Definition *definitions = WIRES(&room, Definition, count + 1);
    for (uint32_t i = 0; i < count; i++) {
        definitions[i] = equations->definitions[i];
        definitions[i].body = expr_compose(parser, BOX_SEQUENCE, expr_name(parser, LOOP, span),
                                           expr_selector(parser, i, count, span), span);
    }
    definitions[count] = (Definition){LOOP, span, span, loop_of(parser, equations, shared, span)};
    return block_new(parser->budget->arena, definitions, count + 1);
}

// letrec: "letrec" "{" ("'" name "=" expression ";")* ["where" clause*] "}"
const Expr *parse_letrec(Parser *parser, const Expr *body, Span span) {
    g_auto(Clauses) clauses = clauses_new();
    parser_open(parser, '{');
    while (parser_accept(parser, '\'')) {
        add_clause(parser, &clauses, parse_clause(parser, false));
    }
    if (!parser_accept(parser, TOKEN_WHERE) && parser->token.kind != '}') {
        parser_fail_expecting(parser, "an equation such as `'x = x + 1;`");
    }
    const Block *shared = parse_block(parser, '}', true);
    parser_close(parser, '}');
    const Block *equations = block_of(parser, &clauses);
    return equations->count
               ? with_expr(parser, body, letrec_block(parser, equations, shared, span), span)
               : body;
}
