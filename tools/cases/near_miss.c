#include "tools/cases/near_miss.h"

#include "semantics/base/suggestion.h"

#include <stdint.h>
#include <string.h>

#define NUMBER "[-+]?(?:inf|nan|\\.?\\d[\\d./]*(?:e[-+]?\\d+)?)"
#define NUMBERS "[\\s\\[(]*" NUMBER "(?:(?:[\\s,\\[\\]]+|\\.\\.)" NUMBER ")*+[\\s\\])]*"
#define ONE_OF(words) "(?:" words ")(?:\\s*(?:or|[,|/])\\s*(?:" words "))*+"
#define OPTIONS "(?:--?[a-zA-Z].*)?"
#define FLAG "(?:true|yes|false|no)?"
#define TYPE "(?:\\[\\d+\\])*+(?:int|float).*"
#define ERRORS "syntax|undefined.name|arity|type|rate|clock|causality|limit|unsupported"
#define HAZARDS "division.by.zero|domain|cast.overflow|(?:shift|delay|index).range"
#define WARNINGS                                                                                   \
    "blow.?up|widget|denormal|state.(?:reset|shared)|nonlinear|truncated|overflow|input"
#define CODE ONE_OF(ERRORS "|" HAZARDS "|" WARNINGS)
#define VERDICTS                                                                                   \
    "agree|rounding|undefined|mismatch|\\w+-(?:rejects?|crash)|unsupported|timeout|proved|"        \
    "refuted|open"
// What comes before and after the value. Words may follow it only if a colon (group 2) led to it.
#define HEAD "^\\s*/[/*]+\\s*([a-z][\\w .\\[\\]-]{0,20}?)(?:(\\s*:[\\s:]*+)|[\\s;=]++|$|(?=\\.$))"
#define REMARK "[\\s.;]*+(?:(?://|\\*/|[#(]|(?(2)(?:,|(?:or|since|because)\\b)|(?!))).*)?$"

typedef struct {
    const char *key; // as `spelling_of` gives it
    const char *value, *form;
    bool starts_run;
} Form;

static const Form FORMS[] = {
    {"eval", OPTIONS, "eval: OPTIONS", true},
    {"check", OPTIONS, "check: OPTIONS", true},
    {"diff", OPTIONS, "diff: OPTIONS", true},
    {"prove", OPTIONS, "prove: OPTIONS", true},
    {"response", OPTIONS, "response: OPTIONS", true},
    {"out0", NUMBERS, "outN: SAMPLES", false},
    {"output0", NUMBERS, "outN: SAMPLES", false},
    {"time", NUMBER "[\\s,]" NUMBERS, "time: TIMES", false},
    {"warns", CODE, "warns: CODE", false},
    {"error", CODE, "error: CODE", false},
    {"hazard", CODE, "hazard: CODE", false},
    {"warning", CODE, "warning: CODE", false},
    {"total", FLAG, "total", false},
    {"fragile", FLAG, "fragile", false},
    {"stability", ONE_OF("bounded|stable|blows.?up|open"), "stability: WORD", false},
    {"verdict", ONE_OF(VERDICTS), "verdict: WORD", false},
    {"versions", NUMBERS, "versions: VERSION, LOW..HIGH", false},
    {"ratein0", NUMBERS, "rate inN: RATE", false},
    {"rateout0", NUMBERS, "rate outN: RATE", false},
    {"typein0", TYPE, "type inN: TYPE", false},
    {"typeout0", TYPE, "type outN: TYPE", false},
    {"withinin0", NUMBERS, "within inN: LO HI", false},
    {"withinout0", NUMBERS, "within outN: LO HI", false},
    {"coversin0", NUMBERS, "covers inN: LO HI", false},
    {"coversout0", NUMBERS, "covers outN: LO HI", false},
    {"figureout0", "\\w+(?:-\\w+)*+[\\s:=]+" NUMBERS, "figure outN NAME: LO HI", false},
};

struct LineForms {
    GRegex *lines[G_N_ELEMENTS(FORMS)];
    GRegex *unknown_key;
};

static GRegex *regex_of(Arena *arena, const char *pattern) {
    return arena_own(arena, g_regex_new(pattern, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL),
                     (GDestroyNotify)g_regex_unref);
}

LineForms *line_forms_new(Arena *arena) {
    LineForms *forms = ARENA_NEW(arena, LineForms, 1);
    for (size_t i = 0; i < G_N_ELEMENTS(FORMS); i++) {
        forms->lines[i] = regex_of(arena, arena_printf(arena, HEAD "%s" REMARK, FORMS[i].value));
    }
    forms->unknown_key = regex_of(arena, "^\\s*/[/*]+\\s*\\w+ (?:in|out)\\d+\\s*:" NUMBERS "$");
    return forms;
}

// Its letters in lower case, and a 0 for each number.
static char *spelling_of(const char *head) {
    GString *spelling = g_string_new(NULL);
    for (const char *at = head; *at; at++) {
        if (g_ascii_isalpha(*at)) {
            g_string_append_c(spelling, g_ascii_tolower(*at));
        } else if (g_ascii_isdigit(*at) && !g_ascii_isdigit(at[1])) {
            g_string_append_c(spelling, '0');
        }
    }
    return g_string_free(spelling, FALSE);
}

// SIZE_MAX if the line is nothing like that form.
static size_t distance_to(const GRegex *pattern, const char *key, const char *line) {
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(pattern, line, 0, &match)) {
        return SIZE_MAX;
    }
    g_autofree char *head = g_match_info_fetch(match, 1);
    g_autofree char *spelling = spelling_of(head);
    Suggestion suggestion = {.wanted = spelling};
    suggestion_offer(&suggestion, key);
    // Two slips turn one short word into another.
    size_t most = strlen(key) < strlen("verdict") ? 1 : 2;
    return g_str_equal(spelling, key)                       ? 0
           : suggestion.best && suggestion.distance <= most ? suggestion.distance
                                                            : SIZE_MAX;
}

// Pasted text may have blanks outside ASCII, such as the no-break space.
static char *with_plain_blanks(const char *text) {
    GString *plain = g_string_new(NULL);
    for (const char *at = text; *at;) {
        gunichar letter = g_utf8_get_char_validated(at, -1);
        bool is_blank = g_unichar_validate(letter) && g_unichar_isspace(letter);
        g_string_append_c(plain, is_blank ? ' ' : *at);
        at = is_blank ? g_utf8_next_char(at) : at + 1;
    }
    return g_string_free(plain, FALSE);
}

NearMiss near_miss(const LineForms *forms, const char *text, bool is_in_run) {
    g_autofree char *line = with_plain_blanks(text);
    NearMiss best = {0};
    size_t least = SIZE_MAX;
    for (size_t i = 0; i < G_N_ELEMENTS(FORMS); i++) {
        const Form *form = &FORMS[i];
        size_t distance = distance_to(forms->lines[i], form->key, line);
        // Among the code, `// Total` and `// out 1` are labels.
        bool counts = is_in_run || form->starts_run || (distance == 0 && strchr(form->form, ':'));
        if (counts && distance < least) {
            least = distance;
            best = (NearMiss){form->form, form->starts_run};
        }
    }
    if (!best.form && is_in_run && g_regex_match(forms->unknown_key, line, 0, NULL)) {
        best.form = "within outN: LO HI";
    }
    return best;
}
