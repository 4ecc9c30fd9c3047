#include "semantics/base/number_text.h"
#include "semantics/c/syntax.h"

#include <string.h>

typedef const Syntax *(*Production)(CUnit *unit);

static bool is_at(const CUnit *unit, const char *text) {
    return !context_failed(unit->context) && strcmp(unit->at->text, text) == 0;
}

static bool take(CUnit *unit, const char *text) {
    bool is_there = is_at(unit, text);
    unit->at += is_there;
    return is_there;
}

static void refuse(const CUnit *unit, const char *wanted) {
    if (context_failed(unit->context)) {
        return;
    }
    if (unit->at->kind == C_END) {
        report_error(unit->context, ERROR_SYNTAX, unit->at->span, "expected %s, but the file ends",
                     wanted);
    } else {
        report_error(unit->context, ERROR_UNSUPPORTED, unit->at->span,
                     "only the C that Faust generates is read: it has %s here, not `%.40s`", wanted,
                     unit->at->text);
    }
}

static void expect(CUnit *unit, const char *text) {
    if (!take(unit, text)) {
        refuse(unit, arena_printf(unit->arena, "`%s`", text));
    }
}

// Whether a list goes on; if not, takes its end.
static bool goes_on(CUnit *unit, const char *end) {
    return !take(unit, end) && !context_failed(unit->context);
}

static Syntax *tree(const CUnit *unit, Form form, const char *text, Span span, size_t count,
                    const Syntax *const *parts) {
    Syntax syntax = {
        form, text,  span,
        {0},  count, count ? arena_copy(unit->arena, parts, count * sizeof(Syntax *)) : NULL};
    return ARENA_COPY(unit->arena, syntax);
}

#define TREE(form, text, span, ...)                                                                \
    tree(unit, form, text, span, sizeof((const Syntax *[]){__VA_ARGS__}) / sizeof(Syntax *),       \
         (const Syntax *[]){__VA_ARGS__})

static Syntax *list(const CUnit *unit, Form form, const char *text, Span span,
                    const GPtrArray *parts) {
    return tree(unit, form, text, span, parts->len, (const Syntax *const *)parts->pdata);
}

static const Syntax *leaf(CUnit *unit, Form form, CTokenKind kind) {
    const CToken *token = unit->at;
    if (token->kind == kind) {
        unit->at++;
    } else {
        refuse(unit, kind == C_NAME ? "a name" : "a number");
    }
    return tree(unit, form, token->text, token->span, 0, NULL);
}

typedef struct {
    CUnit *unit;
    Production production;
} Descent;

static void *descend_again(void *data) {
    const Descent *descent = data;
    return (Syntax *)descent->production(descent->unit);
}

static const Syntax *descend(CUnit *unit, Production production) {
    const Syntax *syntax = context_failed(unit->context) ? NULL
                           : deep_stack_is_low(&unit->stack)
                               ? deep_stack_extend(&unit->stack, unit->at->span, descend_again,
                                                   &(Descent){unit, production})
                               : production(unit);
    return syntax ? syntax : tree(unit, FORM_BLOCK, "{", unit->at->span, 0, NULL);
}

// ---- Types

static bool starts_type(const CUnit *unit, const CToken *token) {
    static const char *const NAMES[] = {"int",    "float",    "double",    "void",
                                        "UIGlue", "MetaGlue", "Soundfile", NULL};
    return token->kind == C_NAME && (g_strv_contains(NAMES, token->text) ||
                                     g_hash_table_contains(unit->structs, token->text));
}

static CType type_name(CUnit *unit) {
    if (!starts_type(unit, unit->at)) {
        refuse(unit, "a type");
    }
    CType type = {.base = leaf(unit, FORM_NAME, C_NAME)->text};
    while (take(unit, "*")) {
        type.stars++;
    }
    type.is_restrict = take(unit, "__restrict__");
    return type;
}

// ---- Expressions

static const Syntax *expression(CUnit *unit);

static void arguments(CUnit *unit, const char *end, GPtrArray *parts) {
    for (bool is_first = true; goes_on(unit, end); is_first = false) {
        if (!is_first) {
            expect(unit, ",");
        }
        g_ptr_array_add(parts, (Syntax *)descend(unit, expression));
    }
}

// primary: NAME | NUMBER | STRING | ( expression )
static const Syntax *primary(CUnit *unit) {
    if (take(unit, "(")) {
        const Syntax *inner = descend(unit, expression);
        expect(unit, ")");
        return inner;
    }
    CTokenKind kind = unit->at->kind;
    return kind == C_NUMBER   ? leaf(unit, FORM_NUMBER, kind)
           : kind == C_STRING ? leaf(unit, FORM_STRING, kind)
                              : leaf(unit, FORM_NAME, C_NAME);
}

// postfix: primary { [ expression ] | -> NAME | ( arguments ) }
static const Syntax *postfix(CUnit *unit) {
    for (const Syntax *left = primary(unit);;) {
        if (take(unit, "[")) {
            const Syntax *index = descend(unit, expression);
            expect(unit, "]");
            left = TREE(FORM_INDEX, "[]", left->span, left, index);
        } else if (take(unit, "->")) {
            const Syntax *name = leaf(unit, FORM_NAME, C_NAME);
            left = TREE(FORM_MEMBER, "->", name->span, left, name);
        } else if (take(unit, "(")) {
            g_autoptr(GPtrArray) parts = g_ptr_array_new();
            g_ptr_array_add(parts, (Syntax *)left);
            arguments(unit, ")", parts);
            left = list(unit, FORM_CALL, "()", left->span, parts);
        } else {
            return left;
        }
    }
}

// unary: ( type ) unary | - unary | & unary | postfix
static const Syntax *unary(CUnit *unit) {
    Span span = unit->at->span;
    if (is_at(unit, "(") && starts_type(unit, unit->at + 1)) {
        unit->at++;
        CType type = type_name(unit);
        expect(unit, ")");
        const Syntax *operand = descend(unit, unary);
        Syntax *cast = TREE(FORM_CAST, "(cast)", span, operand);
        cast->type = type;
        return cast;
    }
    const char *text = take(unit, "-") ? "u-" : take(unit, "&") ? "u&" : NULL;
    const Syntax *operand = text ? descend(unit, unary) : postfix(unit);
    return text ? TREE(FORM_UNARY, text, span, operand) : operand;
}

static size_t priority_of(const CToken *token) {
    static const char *const LEVELS[][5] = {
        {"|"},        {"^"},      {"&"},          {"==", "!="}, {"<", "<=", ">", ">="},
        {"<<", ">>"}, {"+", "-"}, {"*", "/", "%"}};
    for (size_t i = 0; token->kind == C_SYMBOL && i < G_N_ELEMENTS(LEVELS); i++) {
        if (g_strv_contains(LEVELS[i], token->text)) {
            return i + 1;
        }
    }
    return 0;
}

static const Syntax *binary(CUnit *unit, size_t least) {
    const Syntax *left = unary(unit);
    while (!context_failed(unit->context) && priority_of(unit->at) >= least) {
        const CToken *symbol = unit->at++;
        const Syntax *right = binary(unit, priority_of(symbol) + 1);
        left = TREE(FORM_BINARY, symbol->text, symbol->span, left, right);
    }
    return left;
}

// expression: binary [ ? expression : expression ]
static const Syntax *expression(CUnit *unit) {
    const Syntax *condition = binary(unit, 1);
    Span span = unit->at->span;
    if (!take(unit, "?")) {
        return condition;
    }
    const Syntax *then = descend(unit, expression);
    expect(unit, ":");
    const Syntax *otherwise = descend(unit, expression);
    return TREE(FORM_CHOICE, "?", span, condition, then, otherwise);
}

// ---- Statements

// action: expression [ = expression ]
static const Syntax *action(CUnit *unit) {
    const Syntax *left = expression(unit);
    const Syntax *right = take(unit, "=") ? expression(unit) : NULL;
    return right ? TREE(FORM_ASSIGNMENT, "=", left->span, left, right) : left;
}

// declaration: type NAME [ [ NUMBER ] ] [ = expression | = { arguments } ]
static const Syntax *declaration(CUnit *unit) {
    CType type = type_name(unit);
    const Syntax *parts[] = {leaf(unit, FORM_NAME, C_NAME), NULL};
    if (take(unit, "[")) {
        if (*unit->at->text == '0' || !parse_integer(unit->at->text, 1, INT32_MAX, &type.length)) {
            refuse(unit, "a length");
        }
        leaf(unit, FORM_NUMBER, C_NUMBER);
        expect(unit, "]");
    }
    bool has_value = take(unit, "=");
    if (has_value && type.length) {
        g_autoptr(GPtrArray) values = g_ptr_array_new();
        expect(unit, "{");
        arguments(unit, "}", values);
        parts[1] = list(unit, FORM_BLOCK, "{", parts[0]->span, values);
    } else if (has_value) {
        parts[1] = expression(unit);
    }
    Syntax *declared = tree(unit, FORM_DECLARATION, ":", parts[0]->span, 1 + has_value, parts);
    declared->type = type;
    return declared;
}

static const Syntax *followed_by(CUnit *unit, Production production, const char *end) {
    const Syntax *syntax = descend(unit, production);
    expect(unit, end);
    return syntax;
}

static const Syntax *statement(CUnit *unit);

// block: { statements }
static const Syntax *block(CUnit *unit) {
    Span span = unit->at->span;
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    for (expect(unit, "{"); goes_on(unit, "}");) {
        g_ptr_array_add(parts, (Syntax *)descend(unit, statement));
    }
    return list(unit, FORM_BLOCK, "{", span, parts);
}

// statement: block | if ( expression ) block | for ( action ; expression ; action ) block
//          | return expression ; | declaration ; | action ;
static const Syntax *statement(CUnit *unit) {
    Span span = unit->at->span;
    if (take(unit, "if")) {
        expect(unit, "(");
        const Syntax *condition = followed_by(unit, expression, ")");
        const Syntax *body = block(unit);
        return TREE(FORM_IF, "if", span, condition, body);
    }
    if (take(unit, "for")) {
        expect(unit, "(");
        const Syntax *start = followed_by(unit, action, ";");
        const Syntax *condition = followed_by(unit, expression, ";");
        const Syntax *step = followed_by(unit, action, ")");
        const Syntax *body = block(unit);
        return TREE(FORM_FOR, "for", span, start, condition, step, body);
    }
    if (take(unit, "return")) {
        const Syntax *value = followed_by(unit, expression, ";");
        return TREE(FORM_RETURN, "return", span, value);
    }
    return is_at(unit, "{")
               ? block(unit)
               : followed_by(unit, starts_type(unit, unit->at) ? declaration : action, ";");
}

// ---- The file

// function: declaration ( declarations ) block
static CFunction function_after(CUnit *unit, const Syntax *head) {
    g_autoptr(GPtrArray) parameters = g_ptr_array_new();
    while (goes_on(unit, ")")) {
        if (parameters->len) {
            expect(unit, ",");
        }
        g_ptr_array_add(parameters, (Syntax *)declaration(unit));
    }
    const Syntax *body = block(unit);
    return (CFunction){head, list(unit, FORM_BLOCK, "{", head->span, parameters), body};
}

// unit: { typedef struct block NAME ; | [ static ] [ inline ] ( function | declaration ; ) }
void c_parse_unit(CUnit *unit) {
    unit->visible = arena_table(unit->arena, g_str_hash, g_str_equal);
    while (unit->at->kind != C_END && !context_failed(unit->context)) {
        if (take(unit, "typedef")) {
            expect(unit, "struct");
            const Syntax *fields = block(unit);
            c_define_struct(unit, leaf(unit, FORM_NAME, C_NAME), fields);
            expect(unit, ";");
            continue;
        }
        bool is_static = take(unit, "static");
        bool is_inline = take(unit, "inline");
        Linkage linkage = is_static   ? LINKAGE_STATIC
                          : is_inline ? LINKAGE_INLINE
                                      : LINKAGE_EXTERNAL;
        const Syntax *head = declaration(unit);
        if (take(unit, "(")) {
            c_define_function(unit, function_after(unit, head), linkage);
        } else {
            expect(unit, ";");
            c_define_global(unit, head, linkage);
        }
    }
}
