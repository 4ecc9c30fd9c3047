#include "semantics/c/lexer.h"

#include <string.h>

typedef struct {
    Context *context;
    Arena *arena;
    const Source *source;
    uint32_t at;
    GArray *tokens;
    GHashTable *macros;       // a name to the one word that it stands for, or to ""
    size_t depth, live_depth; // of the open conditionals, and of those among them that hold
} Lexer;

static void refuse(const Lexer *lexer, ErrorCode code, Span span, const char *message) {
    if (!context_failed(lexer->context)) {
        report_error(lexer->context, code, span, "%s", message);
    }
}

// Returns whether it passed the end of a line.
static bool skip_blanks(Lexer *lexer) {
    const char *text = lexer->source->text;
    for (bool is_new_line = lexer->at == 0;;) {
        const char *at = text + lexer->at;
        if (g_ascii_isspace(*at)) {
            is_new_line |= *at == '\n';
            lexer->at++;
        } else if (at[0] == '/' && at[1] == '/') {
            lexer->at += (uint32_t)strcspn(at, "\n");
            if (text[lexer->at - 1] == '\\') {
                refuse(lexer, ERROR_UNSUPPORTED, (Span){lexer->source, lexer->at - 1, lexer->at},
                       "a comment that goes on in the next line is not supported");
            }
        } else if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            if (!end) {
                refuse(lexer, ERROR_SYNTAX, (Span){lexer->source, lexer->at, lexer->at + 2},
                       "this comment has no end");
            }
            lexer->at = end ? (uint32_t)(end + 2 - text) : lexer->source->length;
        } else {
            return is_new_line;
        }
    }
}

static size_t word_length(const char *text, bool is_number) {
    size_t n = 1;
    while (g_ascii_isalnum(text[n]) || text[n] == '_' ||
           (is_number && (text[n] == '.' || ((text[n] == '+' || text[n] == '-') &&
                                             g_ascii_tolower(text[n - 1]) == 'e')))) {
        n++;
    }
    return n;
}

// 0 if it has no end.
static size_t string_length(const char *text) {
    size_t n = 1;
    while (text[n] && text[n] != '"') {
        n += text[n] == '\\' && text[n + 1] ? 2 : 1;
    }
    return text[n] ? n + 1 : 0;
}

static size_t symbol_length(const char *text) {
    static const char PAIRS[][3] = {"->", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "++",
                                    "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="};
    for (size_t i = 0; i < G_N_ELEMENTS(PAIRS); i++) {
        if (text[0] == PAIRS[i][0] && text[1] == PAIRS[i][1]) {
            return 2;
        }
    }
    return (size_t)(g_utf8_next_char(text) - text);
}

static CToken scan(Lexer *lexer) {
    const char *text = lexer->source->text + lexer->at;
    CTokenKind kind = g_ascii_isalpha(*text) || *text == '_' ? C_NAME
                      : g_ascii_isdigit(text[*text == '.'])  ? C_NUMBER
                      : *text == '"'                         ? C_STRING
                                                             : C_SYMBOL;
    size_t length = kind == C_STRING   ? string_length(text)
                    : kind == C_SYMBOL ? symbol_length(text)
                                       : word_length(text, kind == C_NUMBER);
    Span span = {lexer->source, lexer->at, lexer->at + (uint32_t)MAX(length, 1)};
    if (length == 0) {
        refuse(lexer, ERROR_SYNTAX, span, "this string has no end");
    }
    lexer->at = span.end;
    return (CToken){kind, arena_strndup(lexer->arena, text, length), span};
}

// The tokens up to the end of the line, of which the first `most` are kept.
static size_t scan_line(Lexer *lexer, const char **words, size_t most) {
    for (size_t count = 0;; count++) {
        uint32_t end = lexer->at;
        if (skip_blanks(lexer) || lexer->at == lexer->source->length) {
            lexer->at = end;
            return count;
        }
        const char *word = scan(lexer).text;
        if (count < most) {
            words[count] = word;
        }
    }
}

static bool follow_conditional(Lexer *lexer, const char *const *words, size_t count) {
    bool is_live = lexer->live_depth == lexer->depth;
    bool is_if = g_str_equal(words[0], "if");
    if (is_if || g_str_equal(words[0], "ifdef") || g_str_equal(words[0], "ifndef")) {
        lexer->depth++;
        lexer->live_depth +=
            is_live && g_hash_table_contains(lexer->macros, words[is_if ? 3 : 1]) !=
                           g_str_equal(words[0], "ifndef");
        return !is_live ||
               (is_if ? count == 5 && g_str_equal(words[1], "defined") && *words[2] == '('
                      : count == 2);
    }
    if (lexer->depth && g_str_equal(words[0], "else")) {
        lexer->live_depth = is_live ? lexer->depth - 1
                                    : lexer->live_depth + (lexer->live_depth + 1 == lexer->depth);
        return true;
    }
    if (lexer->depth && g_str_equal(words[0], "endif")) {
        lexer->depth--;
        lexer->live_depth -= is_live;
        return true;
    }
    return !is_live && !g_str_equal(words[0], "elif");
}

static void follow_directive(Lexer *lexer, Span span) {
    const char *words[] = {"", "", "", "", ""};
    size_t count = scan_line(lexer, words, G_N_ELEMENTS(words));
    if (follow_conditional(lexer, words, count) ||
        (g_str_equal(words[0], "include") && *words[1] == '<')) {
        return;
    }
    bool is_word = count == 2 || (count == 3 && (g_ascii_isalpha(*words[2]) || *words[2] == '_'));
    if (g_str_equal(words[0], "define") && is_word) {
        g_hash_table_insert(lexer->macros, (char *)words[1], (char *)words[2]);
    } else {
        refuse(lexer, ERROR_UNSUPPORTED, (Span){span.source, span.start, lexer->at},
               "this directive is not supported in generated C");
    }
}

static void keep(const Lexer *lexer, CToken token) {
    const char *meaning =
        token.kind == C_NAME ? g_hash_table_lookup(lexer->macros, token.text) : NULL;
    if (meaning && g_hash_table_contains(lexer->macros, meaning)) {
        refuse(lexer, ERROR_UNSUPPORTED, token.span,
               "a macro that stands for a macro is not supported");
    }
    token.text = meaning ? meaning : token.text;
    if (*token.text != '\0') {
        g_array_append_val(lexer->tokens, token);
    }
}

const CToken *c_tokens(Context *context, Arena *arena, const Source *source,
                       const char *sample_type) {
    Lexer lexer = {.context = context,
                   .arena = arena,
                   .source = source,
                   .tokens = arena_array(arena, sizeof(CToken)),
                   .macros = arena_table(arena, g_str_hash, g_str_equal)};
    g_hash_table_insert(lexer.macros, "FAUSTFLOAT", (char *)sample_type);
    while (!context_failed(context)) {
        bool starts_line = skip_blanks(&lexer);
        if (lexer.at == source->length) {
            break;
        }
        CToken token = scan(&lexer);
        if (starts_line && g_str_equal(token.text, "#")) {
            follow_directive(&lexer, token.span);
        } else if (lexer.live_depth == lexer.depth) {
            keep(&lexer, token);
        }
    }
    CToken end = {C_END, "", {source, source->length, source->length}};
    if (lexer.depth) {
        refuse(&lexer, ERROR_SYNTAX, end.span, "the file ends before an `#endif`");
    }
    g_array_append_val(lexer.tokens, end);
    return (const CToken *)(void *)lexer.tokens->data;
}
