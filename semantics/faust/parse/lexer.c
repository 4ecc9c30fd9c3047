#include "semantics/faust/parse/lexer.h"

#include "semantics/base/scanning.h"
#include "semantics/faust/parse/syntax.h"

#include <string.h>

typedef struct {
    const char *text;
    int kind;
    int detail;
} Word;

static const Word KEYWORDS[] = {
    {"xor", TOKEN_OPERATOR, OP_XOR},
    {"pow", TOKEN_PRIMITIVE, OP_POW},
    {"control", TOKEN_LEAF, BOX_CONTROL},
    {"enable", TOKEN_LEAF, BOX_ENABLE},
    {"button", TOKEN_ELEMENT, ELEMENT_BUTTON},
    {"checkbox", TOKEN_ELEMENT, ELEMENT_CHECKBOX},
    {"hslider", TOKEN_ELEMENT, ELEMENT_HSLIDER},
    {"vslider", TOKEN_ELEMENT, ELEMENT_VSLIDER},
    {"nentry", TOKEN_ELEMENT, ELEMENT_NENTRY},
    {"hbargraph", TOKEN_ELEMENT, ELEMENT_BARGRAPH},
    {"vbargraph", TOKEN_ELEMENT, ELEMENT_BARGRAPH},
    {"hgroup", TOKEN_GROUP, 'h'},
    {"vgroup", TOKEN_GROUP, 'v'},
    {"tgroup", TOKEN_GROUP, 't'},
    {"par", TOKEN_ITERATION, ITERATE_PAR},
    {"seq", TOKEN_ITERATION, ITERATE_SEQ},
    {"sum", TOKEN_ITERATION, ITERATE_SUM},
    {"prod", TOKEN_ITERATION, ITERATE_PROD},
    {"singleprecision", TOKEN_VARIANT, PRECISION_SINGLE},
    {"doubleprecision", TOKEN_VARIANT, PRECISION_DOUBLE},
    {"quadprecision", TOKEN_VARIANT, -1},
    {"fixedpointprecision", TOKEN_VARIANT, -1},
    {"inputs", TOKEN_COUNT, EXPR_INPUTS},
    {"outputs", TOKEN_COUNT, EXPR_OUTPUTS},
    {"library", TOKEN_FILE, EXPR_LIBRARY},
    {"component", TOKEN_FILE, EXPR_COMPONENT},
    {"ffunction", TOKEN_FOREIGN, true},
    {"fconstant", TOKEN_FOREIGN, false},
    {"fvariable", TOKEN_FOREIGN, false},
    {"assertbounds", TOKEN_ASSERTBOUNDS, 0},
    {"case", TOKEN_CASE, 0},
    {"declare", TOKEN_DECLARE, 0},
    {"environment", TOKEN_ENVIRONMENT, 0},
    {"import", TOKEN_IMPORT, 0},
    {"letrec", TOKEN_LETREC, 0},
    {"route", TOKEN_ROUTE, 0},
    {"soundfile", TOKEN_SOUNDFILE, 0},
    {"waveform", TOKEN_WAVEFORM, 0},
    {"where", TOKEN_WHERE, 0},
    {"with", TOKEN_WITH, 0},
};

// The operators whose names are keywords.
static const Op RESERVED[] = {
    OP_INT,     OP_FLOAT,   OP_ABS,     OP_MIN,    OP_MAX,     OP_FLOOR,    OP_CEIL,   OP_RINT,
    OP_FMOD,    OP_SQRT,    OP_EXP,     OP_LOG,    OP_LOG10,   OP_SIN,      OP_COS,    OP_TAN,
    OP_ASIN,    OP_ACOS,    OP_ATAN,    OP_ATAN2,  OP_MEM,     OP_PREFIX,   OP_ATTACH, OP_SELECT2,
    OP_SELECT3, OP_RDTABLE, OP_RWTABLE, OP_LOWEST, OP_HIGHEST, OP_REMAINDER};

// Each comes before its own prefixes.
static const Word SIGNS[] = {
    {",", TOKEN_COMPOSITION, BOX_PARALLEL},
    {":>", TOKEN_COMPOSITION, BOX_MERGE},
    {":", TOKEN_COMPOSITION, BOX_SEQUENCE},
    {"<:", TOKEN_COMPOSITION, BOX_SPLIT},
    {"+>", TOKEN_COMPOSITION, BOX_MERGE},
    {"~", TOKEN_COMPOSITION, BOX_RECURSION},
    {"=>", TOKEN_RULE_ARROW, 0},
    {"->", TOKEN_TARGET_ARROW, 0},
    {"==", TOKEN_OPERATOR, OP_EQ},
    {"=", '=', 0},
    {"_", TOKEN_LEAF, BOX_WIRE},
    {"*", TOKEN_OPERATOR, OP_MUL},
    {"+", TOKEN_OPERATOR, OP_ADD},
    {"-", TOKEN_OPERATOR, OP_SUB},
    {"/", TOKEN_OPERATOR, OP_DIV},
    {"%", TOKEN_OPERATOR, OP_MOD},
    {"^", TOKEN_OPERATOR, OP_POW},
    {"@", TOKEN_OPERATOR, OP_DELAY},
    {"&", TOKEN_OPERATOR, OP_AND},
    {"|", TOKEN_OPERATOR, OP_OR},
    {"<<", TOKEN_OPERATOR, OP_SHL},
    {">>", TOKEN_OPERATOR, OP_SHR},
    {"<=", TOKEN_OPERATOR, OP_LE},
    {">=", TOKEN_OPERATOR, OP_GE},
    {"<", TOKEN_OPERATOR, OP_LT},
    {">", TOKEN_OPERATOR, OP_GT},
    {"!=", TOKEN_OPERATOR, OP_NE},
    {"!", TOKEN_LEAF, BOX_CUT},
    {"#", TOKEN_OPERATOR, OP_CONCAT},
};

static const Word *word_of(Lexicon *lexicon, const char *text, size_t length, int kind,
                           int detail) {
    ByteEntry *entry = byte_table_enter(&lexicon->words, text, length);
    if (!entry->value) {
        Word word = {arena_strndup(lexicon->context->arena, text, length), kind, detail};
        entry->value = ARENA_COPY(lexicon->words.arena, word);
    }
    return entry->value;
}

Lexicon lexicon_new(Context *context, Arena *arena) {
    Lexicon lexicon = {context, byte_table_new(arena), byte_table_new(arena)};
    for (const Word *word = KEYWORDS; word < KEYWORDS + G_N_ELEMENTS(KEYWORDS); word++) {
        word_of(&lexicon, word->text, strlen(word->text), word->kind, word->detail);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(RESERVED); i++) {
        const char *name = operator_of(RESERVED[i])->name;
        word_of(&lexicon, name, strlen(name), TOKEN_PRIMITIVE, (int)RESERVED[i]);
    }
    return lexicon;
}

const char *lexicon_name(Lexicon *lexicon, const char *text, size_t length) {
    return word_of(lexicon, text, length, TOKEN_NAME, 0)->text;
}

void lexicon_offer_keywords(Suggestion *suggestion) {
    for (size_t i = 0; i < G_N_ELEMENTS(KEYWORDS); i++) {
        suggestion_offer(suggestion, KEYWORDS[i].text);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(RESERVED); i++) {
        suggestion_offer(suggestion, operator_of(RESERVED[i])->name);
    }
}

// name: part ("::" part)*, perhaps after "::"      part: "_"* letter (letter | digit | "_")*
// The length of the name that starts at `text`; 0 if none does.
static size_t name_length(const char *text) {
    const char *end = text;
    do {
        const char *next = end[0] == ':' && end[1] == ':' ? end + 2 : end;
        while (*next == '_') {
            next++;
        }
        if (!g_ascii_isalpha(*next)) {
            break;
        }
        while (g_ascii_isalnum(*next) || *next == '_') {
            next++;
        }
        end = next;
    } while (*end == ':');
    return (size_t)(end - text);
}

// number: (digit+ ["." digit*] | "." digit+) ["e" ["+" | "-"] digit+] ["f"]
static const char *lex_number(const char *text, Number *number) {
    const char *digits_end = skip_digits(text);
    const char *end = *digits_end == '.' ? skip_digits(digits_end + 1) : digits_end;
    if (*end == 'e') {
        const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
        end = g_ascii_isdigit(*exponent) ? skip_digits(exponent) : end;
    }
    end += *end == 'f';
    if (end > digits_end) {
        *number = (Number){KIND_FLOAT, g_ascii_strtod(text, NULL)};
        return end;
    }
    int32_t value = 0;
    for (; text < end; text++) {
        value = wrap_add(wrap_mul(value, 10), *text - '0');
    }
    *number = (Number){KIND_INT, value};
    return end;
}

// Stops at a comment only if it has no end.
static const char *skip_comments(const char *text) {
    for (const char *end = NULL;;) {
        if (g_ascii_isspace(*text)) {
            text++;
        } else if (text[0] == '/' && text[1] == '/') {
            text = strchrnul(text, '\n');
        } else if (text[0] == '/' && text[1] == '*' && (end = strstr(text + 2, "*/"))) {
            text = end + strlen("*/");
        } else {
            return text;
        }
    }
}

static bool is_tag(const char *text, const char *tag) {
    return text[0] == '<' && strncmp(text, tag, strlen(tag)) == 0;
}

// The end of the <mdoc> section that starts at `text`, or NULL. An equation or a diagram in it is
// Faust, in whose strings and comments a tag is no tag.
static const char *documentation_end(const char *text) {
    bool is_code = false;
    while (text && *text && !is_tag(text, "</mdoc>")) {
        is_code = is_code ? !is_tag(text, "</equation>") && !is_tag(text, "</diagram>")
                          : is_tag(text, "<equation>") || is_tag(text, "<diagram>");
        const char *last = is_code && *text == '"' ? strchr(text + 1, '"') : text;
        text = !last ? NULL : is_code ? skip_comments(last + 1) : last + 1;
        text = is_code && text && text[0] == '/' && text[1] == '*' ? NULL : text;
    }
    return text && *text ? text + strlen("</mdoc>") : NULL;
}

// Stops at a comment or an <mdoc> section only if it has no end.
static const char *skip_to_token(const char *text) {
    text = skip_comments(text);
    for (const char *end; is_tag(text, "<mdoc>") && (end = documentation_end(text));) {
        text = skip_comments(end);
    }
    return text;
}

bool documentation_follows(Span span) {
    return is_tag(skip_comments(span.source->text + span.end), "<mdoc>");
}

static const char *unfinished(const char *text) {
    if (text[0] == '/' && text[1] == '*') {
        return "this comment has no `*/`";
    }
    if (is_tag(text, "<mdoc>")) {
        return "this `<mdoc>` has no `</mdoc>`";
    }
    return text[0] == '"' && !strchr(text + 1, '"') ? "this string has no closing `\"`" : NULL;
}

// Returns the end of the sign, or NULL if there is none.
static const char *lex_sign(const char *text, Token *token) {
    switch (*text) {
    case '(':
    case ')':
    case '{':
    case '}':
    case '[':
    case ']':
    case ';':
    case '.':
    case '\'':
    case '\\': token->kind = (unsigned char)*text; return text + 1;
    default: break;
    }
    for (const Word *sign = SIGNS; sign < SIGNS + G_N_ELEMENTS(SIGNS); sign++) {
        if (sign->text[0] == text[0] && (!sign->text[1] || sign->text[1] == text[1])) {
            token->kind = sign->kind;
            token->detail = sign->detail;
            return text + (sign->text[1] ? 2 : 1);
        }
    }
    return NULL;
}

Token lex_anything(const char *text, uint32_t offset, const char **fault) {
    const char *start = skip_to_token(text + offset);
    const char *end = start + name_length(start);
    Token token = {0};
    if ((*fault = unfinished(start))) {
        end = NULL;
    } else if (end > start) {
        token.kind = TOKEN_NAME;
    } else if (g_ascii_isdigit(start[*start == '.'])) {
        token.kind = TOKEN_NUMBER;
        end = lex_number(start, &token.number);
    } else if (*start == '"') {
        token.kind = TOKEN_STRING;
        end = strchr(start + 1, '"') + 1;
    } else if (*start && !(end = lex_sign(start, &token))) {
        *fault = "this character has no meaning in Faust";
    }
    end = end ? end : g_utf8_next_char(start);
    token.span = (Span){NULL, (uint32_t)(start - text), (uint32_t)(end - text)};
    return token;
}

Token lex(Lexicon *lexicon, const Source *source, uint32_t offset) {
    const char *fault = NULL;
    Token token = lex_anything(source->text, offset, &fault);
    token.span.source = source;
    if (fault && !context_failed(lexicon->context)) {
        report_error(lexicon->context, ERROR_SYNTAX, token.span, "%s", fault);
    }
    if (token.kind == TOKEN_NAME) {
        const Word *word = word_of(lexicon, source->text + token.span.start,
                                   token.span.end - token.span.start, TOKEN_NAME, 0);
        return (Token){
            .kind = word->kind, .detail = word->detail, .span = token.span, .name = word->text};
    }
    return token;
}

static bool same_text(Span a, Span b) {
    return a.end - a.start == b.end - b.start &&
           memcmp(a.source->text + a.start, b.source->text + b.start, a.end - a.start) == 0;
}

bool same_tokens(Lexicon *lexicon, Span first, Span second) {
    while (first.start < first.end && second.start < second.end) {
        Span a = lex(lexicon, first.source, first.start).span;
        Span b = lex(lexicon, second.source, second.start).span;
        if (!same_text(a, b)) {
            return false;
        }
        first.start = a.end;
        second.start = b.end;
    }
    return first.start == first.end && second.start == second.end;
}
