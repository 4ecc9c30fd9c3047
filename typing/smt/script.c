#include "typing/smt/script.h"

static const char PREAMBLE[] =
    "; The obligations of `mrsem prove`. `z3 FILE` should print `unsat` for each.\n"
    "; One that repeats an earlier one is left out. Each has variables of its own: x0, x1...\n"
    "; A comment calls the signals of the two programs t0, t1...\n";

// Products are multiplied out first: Z3's own choice of method may never finish an identity.
static const char CHECK[] =
    "(check-sat-using (then (using-params simplify :som true :som_blowup 1000000 :flat true) "
    "(cond is-qfnra qfnra-nlsat smt)))\n";

typedef struct {
    const char *comment;
    const char *commands; // NULL for a heading
    bool is_named;
} Item;

struct SmtScript {
    Arena *arena;
    GArray *items;
    GHashTable *known; // of text
};

SmtScript *smt_script_new(Arena *arena) {
    SmtScript script = {arena, arena_array(arena, sizeof(Item)),
                        arena_table(arena, g_str_hash, g_str_equal)};
    return ARENA_COPY(arena, script);
}

void smt_script_add(SmtScript *script, const char *comment, const char *commands, bool is_named) {
    g_autofree char *key = g_strconcat(commands, is_named ? comment : "", NULL);
    if (g_hash_table_contains(script->known, key)) {
        return;
    }
    char *kept = arena_strdup(script->arena, key);
    Item item = {arena_strdup(script->arena, comment),
                 is_named ? arena_strdup(script->arena, commands) : kept, is_named};
    g_hash_table_add(script->known, kept);
    g_array_append_val(script->items, item);
}

void smt_script_extend(SmtScript *script, const char *heading, const SmtScript *more) {
    if (heading) {
        g_array_append_val(script->items,
                           ((Item){.comment = arena_strdup(script->arena, heading)}));
    }
    for (guint i = 0; i < more->items->len; i++) {
        const Item *item = &g_array_index(more->items, Item, i);
        if (item->commands) {
            smt_script_add(script, item->comment, item->commands, item->is_named);
        } else {
            Item copy = {.comment = arena_strdup(script->arena, item->comment)};
            g_array_append_val(script->items, copy);
        }
    }
}

bool smt_script_is_empty(const SmtScript *script) {
    return script->items->len == 0;
}

// On one line, whatever the text holds.
static void append_comment(GString *out, const char *mark, const char *text) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_string_append_printf(out, "\n%s ", mark);
    for (const char *at = valid; *at; at++) {
        if (g_ascii_iscntrl(*at)) {
            g_string_append_printf(out, "\\x%02x", (unsigned)*at);
        } else {
            g_string_append_c(out, *at);
        }
    }
    g_string_append_c(out, '\n');
}

const char *smt_script_text(Arena *arena, const SmtScript *script) {
    GString *out = g_string_append(arena_string(arena), PREAMBLE);
    for (guint i = 0; i < script->items->len; i++) {
        const Item *item = &g_array_index(script->items, Item, i);
        append_comment(out, item->commands ? ";" : ";;", item->comment);
        if (item->commands) {
            g_string_append_printf(out, "(push 1)\n%s%s(pop 1)\n", item->commands, CHECK);
        }
    }
    return out->str;
}
