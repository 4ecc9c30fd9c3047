#include "tools/cli/denials.h"

#include "semantics/base/words.h"
#include "tools/io/setting_text.h"

enum { MOST_COMMANDS = 4 };

static const struct {
    const char *code;
    const char *commands[MOST_COMMANDS + 1];
} WARNINGS[] = {
    {"blow-up", {"check", "response"}},
    {"widget", {"check"}},
    {"denormal", {"check", "eval"}},
    {"state-reset", {"check", "diff", "eval", "response"}},
    {"state-shared", {"check", "diff", "eval", "response"}},
    {"fragile", {"diff"}},
    {"nonlinear", {"response"}},
    {"truncated", {"response"}},
    {"unsettled", {"response"}},
    {"overflow", {"check", "eval"}},
    {"input", {"check", "diff", "eval"}},
    {"division-by-zero", {"check", "eval"}},
    {"domain", {"check", "eval"}},
    {"cast-overflow", {"check", "eval"}},
    {"shift-range", {"check", "eval"}},
    {"delay-range", {"check", "eval"}},
    {"index-range", {"check", "eval"}},
};

static void warn_if_idle(Context *context, const char *command, int choice) {
    const char *const *commands = WARNINGS[choice].commands;
    if (!g_strv_contains(commands, command)) {
        g_autofree char *others = g_strjoinv("`, `", (char **)commands);
        warn_unchecked(context, WARNINGS[choice].code,
                       arena_printf(context->arena,
                                    "`%s` never gives that warning; it comes from `%s`", command,
                                    others));
    }
}

const char *const *denied_codes(Context *context, const char *command, char *const *lists) {
    const char *names[G_N_ELEMENTS(WARNINGS) + 1] = {NULL};
    for (size_t i = 0; i < G_N_ELEMENTS(WARNINGS); i++) {
        names[i] = WARNINGS[i].code;
    }
    GPtrArray *denied = arena_pointers(context->arena);
    for (; lists && *lists; lists++) {
        g_auto(GStrv) codes = g_strsplit(**lists ? *lists : " ", ",", -1);
        for (char **code = codes; *code; code++) {
            int choice = parse_choice(context, "--deny", g_strstrip(*code), names);
            if (choice >= 0 && !g_ptr_array_find(denied, names[choice], NULL)) {
                g_ptr_array_add(denied, (char *)names[choice]);
                warn_if_idle(context, command, choice);
            }
        }
    }
    return words_finish(denied);
}
