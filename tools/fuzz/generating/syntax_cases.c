#include "tools/fuzz/generating/syntax_cases.h"

#include "tools/diff/reducing/faust_tokens.h"

enum { DAMAGED_PERCENT = 35, MOST_ATTEMPTS = 50 };

typedef enum {
    DAMAGE_BRACKETS, // a pair is lost
    DAMAGE_DELETION,
    DAMAGE_INSERTION,
    DAMAGE_REPLACEMENT,
    DAMAGE_SPACES, // all are lost
    DAMAGE_KINDS
} Damage;

static const char *const STRAY_WORDS[] = {"a",      "1",
                                          "1.",     "e1",
                                          "_",      "!",
                                          "-",      "+",
                                          "*",      "<",
                                          ">",      "'",
                                          ".",      ",",
                                          ":",      "<:",
                                          ":>",     "~",
                                          ";",      "=",
                                          "=>",     "(",
                                          ")",      "{",
                                          "}",      "(1)",
                                          ".a",     "[a=1;]",
                                          "\"s\"",  "with {}",
                                          "\\",     "with",
                                          "int",    "letrec",
                                          "where",  "declare",
                                          "import", "doubleprecision"};

// What the parsers are known to differ on, and so is left out.
static const char KNOWN_DIFFERENCES[] =
    "(^|[^\\w)\\]} ]|\\bxor) *\\[" // the extensions `[i]` and `[]`
    "|<[A-Za-z]*(\\.[A-Za-z])?>"   // comparisons that look like a header
    "|->"                          // one token in later compilers
    "|letrec *\\{ *(\\}|where)"    // no equation
    "|\\] *\\) *="                 // a substitution as a pattern
    "|/[*/]";                      // a comment might reach into the next case

static void drop_brackets(Choices *choices, const Tokens *tokens, const char **words) {
    size_t start = choose(choices, (uint32_t)tokens->count);
    for (size_t i = 0; i < tokens->count; i++) {
        size_t at = (start + i) % tokens->count;
        if (token_is(tokens, at, "(")) {
            words[at] = words[tokens->items[at].partner] = "";
            return;
        }
    }
}

static const char *damaged(Arena *arena, Choices *choices, const char *text) {
    static const unsigned WEIGHTS[DAMAGE_KINDS] = {4, 1, 3, 2, 2};
    Tokens tokens = faust_tokens(arena, text);
    const char **words = ARENA_NEW(arena, const char *, tokens.count + 1);
    for (size_t i = 0; i < tokens.count; i++) {
        words[i] = token_text(arena, &tokens, i);
    }
    const char **chosen = &words[choose(choices, (uint32_t)tokens.count)];
    const char *stray = CHOOSE_FROM(choices, STRAY_WORDS);
    const char *space = " ";
    switch (choose_weighted(choices, WEIGHTS, DAMAGE_KINDS)) {
    case DAMAGE_BRACKETS: drop_brackets(choices, &tokens, words); break;
    case DAMAGE_DELETION: *chosen = ""; break;
    case DAMAGE_INSERTION: *chosen = arena_printf(arena, "%s %s", *chosen, stray); break;
    case DAMAGE_REPLACEMENT: *chosen = stray; break;
    default: space = "";
    }
    return arena_own(arena, g_strjoinv(space, (char **)words), g_free);
}

// The bracketed spelling is the one to ask about: a fault of the parser must not hide the case.
static bool is_fit(const Lab *lab, Spelling spelling) {
    Form form = {.pattern = arena_printf(lab->arena, "(%s) with { %s }", spelling.bracketed,
                                         GRAMMAR_DEFINITIONS),
                 .signature = ":n"};
    Observation seen;
    return observe(lab, expression_new(lab->arena, (Expression){.form = &form}), &seen);
}

static SyntaxCase next_case(const Lab *lab, Choices *choices, const GRegex *known_differences) {
    bool is_damaged = choose_chance(choices, DAMAGED_PERCENT);
    for (int i = 0; i < MOST_ATTEMPTS; i++) {
        SyntaxCase one = grammar_expression(lab->arena, choices);
        one = is_damaged ? (SyntaxCase){damaged(lab->arena, choices, one.sparse), NULL} : one;
        if (is_damaged ? !g_regex_match(known_differences, one.sparse, 0, NULL)
                       : is_fit(lab, one)) {
            return one;
        }
    }
    return (SyntaxCase){"1", "1"};
}

GArray *syntax_cases(const Lab *lab, uint64_t seed, uint64_t batch, size_t count) {
    // The last word parts these choices from those of the batch's other cases.
    guint32 words[] = {(guint32)seed, (guint32)(seed >> 32), (guint32)batch, (guint32)(batch >> 32),
                       1};
    g_autoptr(GRand) random = g_rand_new_with_seed_array(words, G_N_ELEMENTS(words));
    g_autoptr(Choices) choices = choices_random(random);
    g_autoptr(GRegex) known_differences = g_regex_new(KNOWN_DIFFERENCES, 0, 0, NULL);
    GArray *cases = arena_array(lab->arena, sizeof(SyntaxCase));
    while (cases->len < count) {
        SyntaxCase one = next_case(lab, choices, known_differences);
        g_array_append_val(cases, one);
    }
    return cases;
}

const char *syntax_program(Arena *arena, const SyntaxCase *cases, size_t count) {
    GString *text = arena_string(arena);
    g_string_printf(text, "%s\n", GRAMMAR_DEFINITIONS);
    if (count == 1 && cases->bracketed) {
        g_string_append_printf(text, "process = %s;\n", cases->sparse);
        return text->str;
    }
    g_autoptr(GString) outputs = g_string_new(NULL);
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(text, "e%zu = %s;\n", i, cases[i].sparse);
        if (cases[i].bracketed) {
            g_string_append_printf(outputs, "%se%zu", outputs->len ? ", " : "", i);
        }
    }
    g_string_append_printf(text, "process = %s;\n", outputs->len ? outputs->str : "1");
    return text->str;
}
