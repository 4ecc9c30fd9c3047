// Shrinks a Faust text by cutting along its brackets, commas and operators.
#include "tools/diff/reducing/faust_tokens.h"
#include "tools/diff/reducing/shrinker.h"

#include <string.h>

// The tokens [first, end).
typedef struct {
    size_t first, end;
} Range;

// Puts `word`, or else the tokens `kept`, in place of `cut`; and deletes `dropped`.
typedef struct {
    Range cut, kept, dropped;
    const char *word;
    bool adds_brackets;
    ssize_t gain; // in bytes
} Edit;

typedef struct {
    Arena *arena;
    Tokens tokens;
    GArray *edits;
} Editor;

static size_t bytes_of(const Tokens *tokens, Range range) {
    return range.first < range.end
               ? tokens->items[range.end - 1].end - tokens->items[range.first].start
               : 0;
}

static void offer(Editor *editor, Edit edit) {
    const Tokens *tokens = &editor->tokens;
    size_t added = edit.word ? strlen(edit.word)
                             : bytes_of(tokens, edit.kept) + 2 * (size_t)edit.adds_brackets;
    edit.gain = (ssize_t)(bytes_of(tokens, edit.cut) + bytes_of(tokens, edit.dropped) - added);
    if (edit.gain > 0) {
        g_array_append_val(editor->edits, edit);
    }
}

static void offer_word(Editor *editor, Range cut, const char *word) {
    offer(editor, (Edit){.cut = cut, .word = word});
}

// Runs of parts, in halves, quarters and so on. Part i starts at starts[i]; the last entry is the
// end.
static void offer_runs(Editor *editor, const GArray *starts) {
    size_t count = starts->len - 1;
    for (size_t size = (count + 1) / 2; size > 0; size = size > 1 ? (size + 1) / 2 : 0) {
        for (size_t at = 0; at < count; at += size) {
            offer_word(editor,
                       (Range){g_array_index(starts, size_t, at),
                               g_array_index(starts, size_t, MIN(at + size, count))},
                       "");
        }
    }
}

static void offer_statements(Editor *editor, size_t first) {
    g_autoptr(GArray) starts = g_array_new(false, false, sizeof(size_t));
    g_array_append_val(starts, first);
    for (size_t end; (end = statement_end(&editor->tokens, first)) > first; first = end) {
        g_array_append_val(starts, end);
    }
    offer_runs(editor, starts);
}

// Lower for a looser operator; 0 for a token that is none.
static int looseness(const Tokens *tokens, size_t index) {
    static const char *const LEVELS[][8] = {{"with", "letrec"},
                                            {"<:", ":>", "+>"},
                                            {":"},
                                            {","},
                                            {"~"},
                                            {"<", "<=", "==", ">", ">=", "!="},
                                            {"+", "-", "|"},
                                            {"*", "/", "%", "&", "xor", "<<", ">>"},
                                            {"^"},
                                            {"@"},
                                            {"'"}};
    for (size_t level = 0; level < G_N_ELEMENTS(LEVELS); level++) {
        for (const char *const *sign = LEVELS[level]; *sign; sign++) {
            if (token_is(tokens, index, *sign)) {
                return (int)level + 1;
            }
        }
    }
    return 0;
}

// The places of the loosest operators of an expression. After another operator, or at the start, a
// sign is a primitive or belongs to a number.
static GArray *loosest_operators(Editor *editor, Range range) {
    const Tokens *tokens = &editor->tokens;
    GArray *places = arena_array(editor->arena, sizeof(size_t));
    int loosest = INT_MAX;
    bool wants_operand = true;
    for (size_t i = range.first; i < range.end; i = tokens->items[i].partner + 1) {
        int level = wants_operand ? 0 : looseness(tokens, i);
        wants_operand = level && !token_is(tokens, i, "'");
        if (level && level <= loosest) {
            g_array_set_size(places, level < loosest ? 0 : places->len);
            g_array_append_val(places, i);
            loosest = level;
        }
    }
    return places;
}

// Of f(x, y) or (x): each argument alone.
static void offer_arguments(Editor *editor, Range term) {
    const Tokens *tokens = &editor->tokens;
    for (size_t open = term.first; open < term.end; open = tokens->items[open].partner + 1) {
        size_t close = tokens->items[open].partner;
        for (size_t first = open + 1, at = first; token_is(tokens, open, "(") && at <= close;
             at = tokens->items[at].partner + 1) {
            if (at == close || token_is(tokens, at, ",")) {
                offer(editor,
                      (Edit){.cut = term, .kept = {first, at}, .adds_brackets = at - first > 1});
                first = at + 1;
            }
        }
    }
    if (token_is(tokens, term.first, "(") && tokens->items[term.first].partner == term.end - 1) {
        offer(editor, (Edit){.cut = term, .kept = {term.first + 1, term.end - 1}});
    }
}

// The recursion is no deeper than there are levels of operators: brackets are visited on their own.
static void offer_expression(Editor *editor, Range whole) {
    offer_word(editor, whole, "1");
    offer_word(editor, whole, "_");
    GArray *places = loosest_operators(editor, whole);
    if (places->len == 0) {
        offer_word(editor, whole, "2");
        offer_word(editor, whole, "0.5");
        offer_arguments(editor, whole);
        return;
    }
    offer_word(editor, (Range){whole.first, g_array_index(places, size_t, 0) + 1}, "");
    g_array_append_val(places, whole.end);
    offer_runs(editor, places);
    for (size_t i = 0, first = whole.first; i < places->len; i++) {
        Range part = {first, g_array_index(places, size_t, i)};
        if (part.first < part.end) {
            offer(editor, (Edit){.cut = whole, .kept = part});
            offer_expression(editor, part);
        }
        first = part.end + 1;
    }
}

// A definition without parameters moves to its only use.
static void offer_inlining(Editor *editor, GHashTable *uses, size_t name) {
    const Tokens *tokens = &editor->tokens;
    const GArray *places = g_hash_table_lookup(uses, token_text(editor->arena, tokens, name));
    size_t end = statement_end(tokens, name);
    size_t use = places->len == 2
                     ? g_array_index(places, size_t, 0) + g_array_index(places, size_t, 1) - name
                     : name;
    if (use < name || use >= end) {
        Range qualified = {use >= 2 && token_is(tokens, use - 1, ".") ? use - 2 : use, use + 1};
        offer(editor, (Edit){qualified, {name + 2, end - 1}, {name, end}, NULL, end - name > 4, 0});
    }
}

static GHashTable *uses_of_names(Editor *editor) {
    GHashTable *uses = arena_table(editor->arena, g_str_hash, g_str_equal);
    for (size_t i = 0; i < editor->tokens.count; i++) {
        char *name = token_text(editor->arena, &editor->tokens, i);
        if (!g_hash_table_contains(uses, name)) {
            g_hash_table_insert(uses, name, arena_array(editor->arena, sizeof(size_t)));
        }
        g_array_append_val(g_hash_table_lookup(uses, name), i);
    }
    return uses;
}

static void offer_all(Editor *editor) {
    const Tokens *tokens = &editor->tokens;
    GHashTable *uses = uses_of_names(editor);
    offer_statements(editor, 0);
    for (size_t i = 0; i < tokens->count; i++) {
        if (token_is(tokens, i, "{")) {
            offer_statements(editor, i + 1);
        } else if (token_is(tokens, i, "(") && !token_names_file(tokens, i - 1)) {
            offer_expression(editor, (Range){i + 1, tokens->items[i].partner});
        } else if (token_is(tokens, i, "=") || token_is(tokens, i, "=>")) {
            offer_expression(editor, (Range){i + 1, statement_end(tokens, i) - 1});
        }
        if (tokens->items[i].kind == TOKEN_NAME && token_is(tokens, i + 1, "=")) {
            offer_inlining(editor, uses, i);
        }
    }
}

static void append_range(GString *out, const Tokens *tokens, Range range) {
    if (range.first < range.end) {
        g_string_append_len(out, tokens->text + tokens->items[range.first].start,
                            (gssize)bytes_of(tokens, range));
    }
}

static const char *edited(Arena *arena, const Tokens *tokens, const Edit *edit) {
    g_autoptr(GString) patch = g_string_new(edit->word            ? edit->word
                                            : edit->adds_brackets ? "("
                                                                  : "");
    append_range(patch, tokens, edit->kept);
    g_string_append(patch, edit->adds_brackets ? ")" : "");
    g_autoptr(GString) text = g_string_new(tokens->text);
    if (edit->dropped.first < edit->dropped.end) {
        memset(text->str + tokens->items[edit->dropped.first].start, ' ',
               bytes_of(tokens, edit->dropped));
    }
    gssize at = (gssize)tokens->items[edit->cut.first].start;
    g_string_erase(text, at, (gssize)bytes_of(tokens, edit->cut));
    g_string_insert(text, at, patch->str);
    return without_comments(arena, text->str);
}

static int by_gain(const void *left, const void *right) {
    ssize_t a = ((const Edit *)left)->gain;
    ssize_t b = ((const Edit *)right)->gain;
    return (a < b) - (a > b);
}

// Makes the first edit that still fails, among those that gain at most `ceiling`; returns its gain,
// or 0.
static ssize_t edit_once(Shrinker *shrinker, ssize_t ceiling) {
    g_autoptr(Arena) arena = arena_new();
    Editor editor = {arena, faust_tokens(arena, shrinker->best.text),
                     arena_array(arena, sizeof(Edit))};
    offer_all(&editor);
    g_array_sort(editor.edits, by_gain);
    for (size_t i = 0; i < editor.edits->len && shrinker_can_go_on(shrinker); i++) {
        const Edit *edit = &g_array_index(editor.edits, Edit, i);
        g_autoptr(Arena) scratch = arena_new();
        if (edit->gain <= ceiling && shrinker_try(shrinker, edited(scratch, &editor.tokens, edit),
                                                  shrinker->best.process, &shrinker->script)) {
            return edit->gain;
        }
    }
    return 0;
}

// A sweep goes from large edits to small ones, so that it does not repeat those that have failed.
void shrink_text(Shrinker *shrinker) {
    for (ssize_t ceiling; (ceiling = edit_once(shrinker, SSIZE_MAX)) != 0;) {
        while (ceiling) {
            ceiling = edit_once(shrinker, ceiling);
        }
    }
}
