#include "tools/fuzz/triage/cause.h"

enum { MOST_NAMED = 3, LONGEST_NAME = 100 };

static GPtrArray *parts_under(Arena *arena, const Expression *root, char letter) {
    const GPtrArray *parts = expression_parts(arena, root);
    GPtrArray *found = arena_pointers(arena);
    for (size_t i = 0; i < parts->len; i++) {
        const Expression *part = parts->pdata[i];
        for (size_t j = 0; j < expression_arity(part); j++) {
            if (form_letter(part->form, j) == letter) {
                g_ptr_array_extend(found, expression_parts(arena, part->operands[j]), NULL, NULL);
            }
        }
    }
    return found;
}

GPtrArray *bounded_parts(Arena *arena, const Specimen *specimen) {
    return specimen->probe.kind ? expression_parts(arena, specimen->core)
                                : parts_under(arena, specimen->core, 'b');
}

// NULL for a leaf that has nothing unusual about it.
static const char *construct_name(const Expression *expression) {
    return expression->type == EXPRESSION_FORM ? expression->form->name
           : expression_is_loud(expression)    ? "loud-input"
           : expression_is_large(expression)   ? "large-number"
                                               : NULL;
}

// Ints and floats take different paths through a compiler, as do constants and signals, and
// powers with a constant exponent.
static const char *qualified_name(Arena *arena, const Expression *expression) {
    bool is_either =
        expression->type == EXPRESSION_FORM && g_str_has_suffix(expression->form->signature, ":n");
    bool is_unrolled = is_either && g_str_equal(expression->form->name, "power") &&
                       expression->uses && !expression->operands[1]->uses;
    return arena_printf(arena, "%s%s%s%s", expression->uses ? "" : "constant-",
                        !is_either                     ? ""
                        : expression->kind == KIND_INT ? "int-"
                                                       : "float-",
                        is_unrolled ? "fixed-" : "", construct_name(expression));
}

// `prefix` says where the parts stand.
static void add_constructs(Arena *arena, GPtrArray *words, const GPtrArray *parts,
                           const char *prefix) {
    for (size_t i = 0; i < parts->len; i++) {
        const Expression *part = parts->pdata[i];
        if (construct_name(part)) {
            words_add(words, arena_printf(arena, "%s%s", prefix, qualified_name(arena, part)));
        }
    }
}

static GPtrArray *config_words(Arena *arena, const Config *config) {
    GPtrArray *words = arena_pointers(arena);
    words_add(words, backend_name(config->backend));
    words_add(words, precision_flag(config->precision));
    words_add_all(words, config->flags);
    return words;
}

static GPtrArray *config_beyond(Arena *arena, const Config *config, const Config *base) {
    GPtrArray *words = config_words(arena, config);
    GPtrArray *usual = config_words(arena, base);
    for (guint i = words->len; i-- > 0;) {
        if (g_ptr_array_find_with_equal_func(usual, words->pdata[i], g_str_equal, NULL)) {
            g_ptr_array_remove_index(words, i);
        }
    }
    return words;
}

// A failed assertion, an error message or an infinity tells its cause better than the program does.
static bool symptom_tells(const Ruling *ruling) {
    return *ruling->symptom && !g_str_has_prefix(ruling->symptom, "signal");
}

static GPtrArray *with_symptom(Arena *arena, GPtrArray *words, const Ruling *ruling) {
    words_add(words, arena_printf(arena, "%s %s", verdict_name(ruling->verdict), ruling->symptom));
    g_ptr_array_sort(words, compare_words);
    return words;
}

static void add_program(Arena *arena, GPtrArray *words, const Specimen *specimen) {
    add_constructs(arena, words, expression_parts(arena, specimen->core), "");
    add_constructs(arena, words, bounded_parts(arena, specimen), "bounded ");
    add_constructs(arena, words, parts_under(arena, specimen->core, 'g'), "generator ");
}

GPtrArray *features_of(Arena *arena, const FailedCase *failure) {
    GPtrArray *words = config_words(arena, &failure->config);
    add_program(arena, words, failure->specimen);
    return with_symptom(arena, words, &failure->ruling);
}

static bool is_plain(const Expression *expression) {
    return expression->type == EXPRESSION_FORM && expression->form->traits & FORM_PLAIN;
}

// The outermost construct in a table's generator that shrinking could not make plain, or NULL.
static const Expression *unusual_filler(Arena *arena, const Expression *core) {
    const GPtrArray *parts = parts_under(arena, core, 'g');
    for (size_t i = parts->len; i-- > 0;) {
        const Expression *part = parts->pdata[i];
        if (part->type == EXPRESSION_FORM && !is_plain(part)) {
            return part;
        }
    }
    return NULL;
}

GPtrArray *hallmarks_of(Arena *arena, const FailedCase *failure, const Config *base) {
    GPtrArray *words = config_beyond(arena, &failure->config, base);
    const Expression *core = failure->specimen->core;
    if (symptom_tells(&failure->ruling)) {
        return with_symptom(arena, words, &failure->ruling);
    }
    if (unusual_filler(arena, core)) {
        add_constructs(arena, words, parts_under(arena, core, 'g'), "generator ");
    } else {
        add_program(arena, words, failure->specimen);
    }
    return with_symptom(arena, words, &failure->ruling);
}

GPtrArray *looks_of(Arena *arena, const Specimen *specimen, const Config *config) {
    GPtrArray *words = config_words(arena, config);
    add_program(arena, words, specimen);
    g_ptr_array_sort(words, compare_words);
    return words;
}

GPtrArray *telltales_of(Arena *arena, const FailedCase *failure, const Config *base) {
    GPtrArray *words = config_beyond(arena, &failure->config, base);
    add_program(arena, words, failure->specimen);
    g_ptr_array_sort(words, compare_words);
    return words;
}

bool features_include(const GPtrArray *features, const GPtrArray *hallmarks) {
    size_t found = 0;
    for (size_t i = 0; i < features->len && found < hallmarks->len; i++) {
        found += g_str_equal(features->pdata[i], hallmarks->pdata[found]);
    }
    return found == hallmarks->len;
}

static GPtrArray *distinct_constructs(Arena *arena, const GPtrArray *parts, bool plain) {
    GPtrArray *names = arena_pointers(arena);
    for (size_t i = 0; i < parts->len; i++) {
        const Expression *part = parts->pdata[i];
        if (part->type == EXPRESSION_FORM && is_plain(part) == plain) {
            words_add_once(names, qualified_name(arena, part));
        }
    }
    g_ptr_array_sort(names, compare_words);
    return names;
}

static void append_words(GString *name, const char *separator, const GPtrArray *words) {
    for (size_t i = 0; i < MIN(words->len, MOST_NAMED); i++) {
        g_string_append_printf(name, "%s %s ", i ? separator : "", (char *)words->pdata[i]);
    }
}

static const char *leaf_name(const Expression *leaf) {
    return leaf->type == EXPRESSION_LITERAL  ? "literal"
           : leaf->type == EXPRESSION_SLIDER ? "slider"
                                             : "input";
}

// Only in arithmetic, which may wrap, does an interval's fault depend on the kind.
static const char *outermost_name(Arena *arena, const Expression *core) {
    return !construct_name(core)                                   ? leaf_name(core)
           : core->form && core->form->family == FAMILY_ARITHMETIC ? qualified_name(arena, core)
                                                                   : construct_name(core);
}

// No part of a shrunk program fails by itself, so in a probe the outermost construct is to blame.
static void append_culprit(Arena *arena, GString *name, const Specimen *specimen) {
    const Expression *core = specimen->core;
    const Expression *filler = unusual_filler(arena, core);
    if (filler) {
        g_string_append_printf(name, "%s in generator",
                               filler->uses & USES_TABLE ? "table" : filler->form->name);
    } else if (specimen->probe.kind || core->type != EXPRESSION_FORM) {
        g_string_append(name, specimen->probe.kind ? "interval of " : "");
        g_string_append(name, outermost_name(arena, core));
    } else {
        const GPtrArray *parts = expression_parts(arena, core);
        const GPtrArray *unusual = distinct_constructs(arena, parts, false);
        append_words(name, "and", unusual->len ? unusual : distinct_constructs(arena, parts, true));
    }
}

static const char *slug_of(Arena *arena, const char *text) {
    g_autoptr(GString) slug = g_string_new(NULL);
    for (const char *at = text; *at && slug->len < LONGEST_NAME; at++) {
        if (g_ascii_isalnum(*at)) {
            g_string_append(slug, slug->len && !g_ascii_isalnum(at[-1]) ? "-" : "");
            g_string_append_c(slug, g_ascii_tolower(*at));
        }
    }
    return arena_strdup(arena, slug->str);
}

const char *cause_name(Arena *arena, const FailedCase *failure, const Config *base) {
    g_autoptr(GString) name = g_string_new(NULL);
    g_string_printf(name, "%s %s ", verdict_name(failure->ruling.verdict), failure->ruling.symptom);
    if (!symptom_tells(&failure->ruling)) {
        append_culprit(arena, name, failure->specimen);
    }
    const GPtrArray *flags = config_beyond(arena, &failure->config, base);
    g_string_append(name, flags->len ? " with" : "");
    append_words(name, "", flags);
    return slug_of(arena, name->str);
}
