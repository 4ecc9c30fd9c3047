#include "semantics/c/lexer.h"

#include <string.h>

typedef struct {
    Context *context;
    Arena *arena;
    const Source *source;
    uint32_t at;
    GArray *tokens;
    const char *sample_type;
    int64_t braces; // that are open
    size_t guards;  // the `#ifndef`s that are open
    bool has_directive, has_restrict, has_helpers;
} Lexer;

static void refuse(const Lexer *lexer, ErrorCode code, Span span, const char *message) {
    if (!context_failed(lexer->context)) {
        report_error(lexer->context, code, span, "%s", message);
    }
}

// A compiler joins lines before it looks for comments and strings, and may read `??/` as `\`.
static void refuse_splices(const Lexer *lexer) {
    const char *text = lexer->source->text;
    for (const char *at = text; (at = strpbrk(at, "\\?")); at++) {
        Span span = {lexer->source, (uint32_t)(at - text), (uint32_t)(at - text) + 1};
        if (*at == '\\' && at[1 + strspn(at + 1, " \t\f\v")] == '\n') {
            refuse(lexer, ERROR_UNSUPPORTED, span,
                   "a line that goes on in the next is not supported in generated C");
        } else if (*at == '?' && at[1] == '?' && at[2] == '/') {
            refuse(lexer, ERROR_UNSUPPORTED, span, "a trigraph is not supported in generated C");
        }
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
    while (text[n] && text[n] != '"' && text[n] != '\n') {
        n += text[n] == '\\' && text[n + 1] ? 2 : 1;
    }
    return text[n] == '"' ? n + 1 : 0;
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

// ---- Directives

// Nobody knows all the macros of a compiler, its headers and its host. So the only directives that
// are read are the passages that Faust writes, whose meaning depends on none of them. In a pattern,
// a space stands for any blanks and `$` for a name, the same each time.
static const char *const IDLE_PASSAGES[] = {
    "#ifndef FAUSTFLOAT\n#define FAUSTFLOAT float\n#endif",
    "#ifndef FAUSTFLOAT\n#define FAUSTFLOAT double\n#endif",
    "#ifndef FAUSTCLASS\n#define FAUSTCLASS $\n#endif",
    "#ifdef __cplusplus\nextern \"C\" {\n#endif",
    "#ifdef __cplusplus\n}\n#endif",
    "#ifdef __APPLE__\n#define exp10f __exp10f\n#define exp10 __exp10\n#endif"};
static const char *const INCLUDES[] = {"#include <float.h>", "#include <limits.h>",
                                       "#include <math.h>", "#include <stdint.h>",
                                       "#include <stdlib.h>"};
static const char RESTRICT_PASSAGE[] = "#if defined(_WIN32)\n#define RESTRICT __restrict\n#else\n"
                                       "#define RESTRICT __restrict__\n#endif";

// The end of the passage, or NULL if the text does not start with it.
static const char *passage_end(const char *text, const char *pattern) {
    const char *name = NULL;
    for (; *pattern; pattern++) {
        size_t length = *text == *pattern;
        if (*pattern == ' ') {
            length = strspn(text, " \t");
        } else if (*pattern == '\n') {
            length = text[strspn(text, " \t")] == '\n' ? strspn(text, " \t\n") : 0;
        } else if (*pattern == '$') {
            name = name ? name : text;
            length = g_ascii_isalpha(*text) || *text == '_' ? word_length(text, false) : 0;
            length = length && length == word_length(name, false) && !strncmp(name, text, length)
                         ? length
                         : 0;
        }
        if (length == 0) {
            return NULL;
        }
        text += length;
    }
    return text;
}

static bool take_passage(Lexer *lexer, const char *pattern) {
    const char *end = passage_end(lexer->source->text + lexer->at, pattern);
    Lexer after = *lexer;
    after.at = end ? (uint32_t)(end - lexer->source->text) : lexer->at;
    uint32_t stop = after.at;
    if (!end || !(skip_blanks(&after) || after.at == lexer->source->length)) {
        return false;
    }
    lexer->at = stop;
    return true;
}

// `__mydsp_H__`, which no header has defined before the file's first line.
static bool take_file_guard(Lexer *lexer) {
    const char *text = lexer->source->text + lexer->at;
    const char *name = passage_end(text, "#ifndef ");
    const char *end = passage_end(text, "#ifndef $");
    return !lexer->tokens->len && !lexer->has_directive && end && g_str_has_prefix(name, "__") &&
           strncmp(end - strlen("_H__"), "_H__", strlen("_H__")) == 0 &&
           take_passage(lexer, "#ifndef $\n#define $");
}

static bool take_directive(Lexer *lexer) {
    for (size_t i = 0; i < G_N_ELEMENTS(IDLE_PASSAGES); i++) {
        if (take_passage(lexer, IDLE_PASSAGES[i])) {
            return true;
        }
    }
    // After a definition, a header's macro could give its name another meaning.
    for (size_t i = 0; !lexer->tokens->len && i < G_N_ELEMENTS(INCLUDES); i++) {
        if (take_passage(lexer, INCLUDES[i])) {
            return true;
        }
    }
    if (take_passage(lexer, RESTRICT_PASSAGE)) {
        lexer->has_restrict = true;
    } else if (!lexer->has_helpers && take_passage(lexer, "#ifndef FAUSTMAXI\n#define FAUSTMAXI")) {
        lexer->has_helpers = true;
        lexer->guards++;
    } else if (take_file_guard(lexer)) {
        lexer->guards++;
    } else if (lexer->guards && take_passage(lexer, "#endif")) {
        lexer->guards--;
    } else {
        return false;
    }
    return true;
}

static void follow_directive(Lexer *lexer) {
    const GArray *tokens = lexer->tokens;
    const char *last = tokens->len ? g_array_index(tokens, CToken, tokens->len - 1).text : ";";
    uint32_t start = lexer->at;
    if (lexer->braces || (*last != ';' && *last != '}') || !take_directive(lexer)) {
        uint32_t end = start + (uint32_t)strcspn(lexer->source->text + start, "\n");
        refuse(lexer, ERROR_UNSUPPORTED, (Span){lexer->source, start, end},
               "this directive is not supported in generated C: only the lines that Faust writes "
               "are, where it writes them");
    }
    lexer->has_directive = true;
}

static void keep(Lexer *lexer, CToken token) {
    if (g_str_equal(token.text, "FAUSTFLOAT")) {
        token.text = lexer->sample_type;
    } else if (lexer->has_restrict && g_str_equal(token.text, "RESTRICT")) {
        token.text = "__restrict__";
    }
    lexer->braces += (*token.text == '{') - (*token.text == '}');
    g_array_append_val(lexer->tokens, token);
}

const CToken *c_tokens(Context *context, Arena *arena, const Source *source,
                       const char *sample_type) {
    Lexer lexer = {.context = context,
                   .arena = arena,
                   .source = source,
                   .tokens = arena_array(arena, sizeof(CToken)),
                   .sample_type = sample_type};
    refuse_splices(&lexer);
    while (!context_failed(context)) {
        bool starts_line = skip_blanks(&lexer);
        if (lexer.at == source->length) {
            break;
        }
        if (starts_line && source->text[lexer.at] == '#') {
            follow_directive(&lexer);
        } else {
            keep(&lexer, scan(&lexer));
        }
    }
    CToken end = {C_END, "", {source, source->length, source->length}};
    if (lexer.guards) {
        refuse(&lexer, ERROR_SYNTAX, end.span, "the file ends before an `#endif`");
    }
    g_array_append_val(lexer.tokens, end);
    return (const CToken *)(void *)lexer.tokens->data;
}
