#include "tools/cli/options.h"

#include "semantics/base/suggestion.h"
#include "tools/cli/option_texts.h"
#include "tools/io/terminal.h"

#include <stdio.h>
#include <string.h>

#define TEXT(name, letter, field, value, help)                                                     \
    { name, letter, 0, G_OPTION_ARG_FILENAME, &texts->field, help, value }
#define TEXTS(name, letter, field, value, help)                                                    \
    { name, letter, 0, G_OPTION_ARG_FILENAME_ARRAY, &texts->field, help, value }

#define SETTING(name, letter, value, help)                                                         \
    { name, letter, 0, G_OPTION_ARG_FILENAME_ARRAY, values_of(texts, name), help, value }

static char ***values_of(OptionTexts *texts, const char *name) {
    SettingTexts *setting = texts->settings;
    while (setting->name) {
        setting++;
    }
    setting->name = name;
    return &setting->values;
}

static void add_entries(GArray *all, const GOptionEntry *entries) {
    for (; entries && entries->long_name; entries++) {
        g_array_append_val(all, *entries);
    }
}

// clang-format off
static void add_shared_entries(GArray *all, OptionTexts *texts, unsigned groups) {
    const GOptionEntry output[] = {
        TEXT("format", 0, format, "F", "The format of the result; by default, -o's extension says"),
        TEXT("output", 'o', output, "FILE", "Write the result to FILE, replacing it only once it is whole"),
        G_OPTION_ENTRY_NULL};
    const GOptionEntry run[] = {
        TEXT("ticks", 0, ticks, "N", groups & OPTIONS_SECONDS ? "Run for N samples of the fastest output; `all` is as long as the longest input file" : "Run for N samples of the fastest output"),
        TEXT("from", 0, from, "T", "Start at the rational time T, as in -2 or 7/3"),
        TEXT("until", 0, until, "T", "Stop before the rational time T"),
        TEXTS("input", 0, inputs, "SPEC", "The next input: impulse, zero, step, ramp, noise[:SEED], sine:HZ, 1,0,0.5, cycle:1,0,0, parts:noise/zero@1000, or a CSV or audio file"),
        TEXTS("set", 0, controls, "NAME=V[@TICK]", "Set a control, named by its path or a tail of it"),
        TEXT("press", 0, press, "N", "Hold every button for the first N ticks"),
        TEXT("engine", 0, engine, "E", "stream (default), direct, or both to compare them"),
        G_OPTION_ENTRY_NULL};
    const GOptionEntry program[] = {
        TEXT("expression", 'e', inline_text, "TEXT", "The program itself; .sig unless --language says otherwise"),
        TEXT("language", 0, language, "L", "sig, faust, mmm, or c for what Faust generates; by default, the extension says"),
        SETTING("sample-rate", 0, "HZ", groups & OPTIONS_SAMPLE_RATES ? "One rate, or a list such as 44100,96000" : "Default: that of an audio input, else 44100"),
        SETTING("block-size", 0, "N", "What ma.BS reads (default 64)"),
        SETTING("precision", 0, "P", "double (default), single, or a number of bits"),
        SETTING("rates", 0, "R", "flexible (default), strict or coerce"),
        SETTING("vectorize", 0, "V", "causal (default) or lookahead"),
        SETTING("self", 0, "S", "In .mmm, whether a function with self returns its new (default) or previous value"),
        SETTING("input-range", 0, "LO,HI", "What the checker may assume of inputs that declare no range"),
        SETTING("import-dir", 'I', "DIR", "Look for Faust libraries here too"),
        SETTING("process", 0, "NAME", "The Faust definition to run (default process)"),
        {"foreign", 0, 0, G_OPTION_ARG_NONE, &texts->foreign, "Compile and call the C functions that the program declares: this runs its code", NULL},
        SETTING("limit", 0, "NAME=N", "Change a limit: source, nesting, depth, steps, nodes, vector, table, memory, work or call"),
        G_OPTION_ENTRY_NULL};
    const GOptionEntry seconds[] = {
        TEXT("seconds", 0, seconds, "T", "Run for T seconds at the sample rate"),
        G_OPTION_ENTRY_NULL};
    const GOptionEntry deny[] = {
        TEXTS("deny", 0, denied, "CODE", "Make the warnings with this code findings (exit 1); repeatable, or CODE,CODE"),
        G_OPTION_ENTRY_NULL};
    const GOptionEntry operands[] = {TEXTS(G_OPTION_REMAINING, 0, operands, NULL, NULL), G_OPTION_ENTRY_NULL};
    add_entries(all, groups & OPTIONS_OUTPUT ? output : NULL);
    add_entries(all, groups & OPTIONS_RUN ? run : NULL);
    add_entries(all, groups & OPTIONS_SECONDS ? seconds : NULL);
    add_entries(all, groups & OPTIONS_DENY ? deny : NULL);
    add_entries(all, groups & OPTIONS_PROGRAM ? program : NULL);
    add_entries(all, operands);
}
// clang-format on

// Gives the arena what GLib has allocated for these entries.
static void adopt_texts(Arena *arena, const GOptionEntry *entries) {
    for (; entries->long_name; entries++) {
        if (entries->arg == G_OPTION_ARG_FILENAME) {
            arena_own(arena, *(char **)entries->arg_data, g_free);
        } else if (entries->arg == G_OPTION_ARG_FILENAME_ARRAY) {
            arena_own(arena, *(char ***)entries->arg_data, (GDestroyNotify)g_strfreev);
        }
    }
}

static void refuse_arguments(Context *context, const Command *command, const GArray *entries,
                             const GError *error) {
    const char *dashes = strstr(error->message, "--");
    g_autofree char *name = dashes ? g_strndup(dashes + 2, strcspn(dashes + 2, "=")) : g_strdup("");
    Suggestion suggestion = {.wanted = name};
    for (size_t i = 0; error->code == G_OPTION_ERROR_UNKNOWN_OPTION && i < entries->len; i++) {
        suggestion_offer(&suggestion, g_array_index(entries, GOptionEntry, i).long_name);
    }
    if (suggestion.best && *suggestion.best) {
        report_usage(context, "%s; did you mean --%s?", error->message, suggestion.best);
    } else {
        report_usage(context, "%s; see `mrsem %s --help`", error->message, command->name);
    }
}

static bool parse_texts(Context *context, const Command *command, int argc, char **argv,
                        const GArray *entries) {
    Arena *arena = context->arena;
    g_set_prgname(arena_printf(arena, "mrsem %s", command->name));
    g_autoptr(GOptionContext) parser = g_option_context_new(command->operands);
    g_option_context_set_summary(
        parser,
        arena_printf(arena, "%c%s.", g_ascii_toupper(*command->summary), command->summary + 1));
    g_option_context_set_description(parser,
                                     arena_printf(arena, "Examples:\n%s", command->examples));
    g_option_context_add_main_entries(parser, (const GOptionEntry *)entries->data, NULL);
    // GLib would print the help itself, but with its own spelling of non-ASCII characters.
    g_option_context_set_help_enabled(parser, FALSE);
    gboolean help = FALSE;
    const GOptionEntry help_entry[] = {
        {"help", 'h', 0, G_OPTION_ARG_NONE, &help, "Show this help", NULL}, G_OPTION_ENTRY_NULL};
    g_option_context_add_main_entries(parser, help_entry, NULL);
    g_autoptr(GError) error = NULL;
    char **words = arena_copy(arena, argv, (size_t)(argc + 1) * sizeof(char *));
    for (int i = 1; i < argc && !g_str_equal(words[i], "--"); i++) {
        // As make takes it.
        if (g_str_has_prefix(words[i], "-j") && g_ascii_isdigit(words[i][2])) {
            words[i] = arena_printf(arena, "--jobs=%s", words[i] + 2);
        }
    }
    if (!g_option_context_parse(parser, &argc, &words, &error)) {
        refuse_arguments(context, command, entries, error);
        return false;
    }
    if (help) {
        g_autofree char *page = g_option_context_get_help(parser, TRUE, NULL);
        g_autoptr(GString) text = g_string_new(page);
        g_string_replace(text, "[OPTION?]", "[OPTION...]", 1);
        g_string_replace(text, "[OPTION…]", "[OPTION...]", 1);
        fputs(g_strchomp(text->str), stdout);
        fputc('\n', stdout);
        _Exit(fflush(stdout) == 0 ? STATUS_OK : STATUS_USAGE);
    }
    return true;
}

Options *options_parse(const Command *command, int argc, char **argv, unsigned groups,
                       const GOptionEntry *own) {
    Context *context = context_new(NULL);
    Options *options = ARENA_NEW(context->arena, Options, 1);
    options->context = context;
    OptionTexts texts = {.command = command->name, .groups = groups};
    g_autoptr(GArray) entries = g_array_new(TRUE, TRUE, sizeof(GOptionEntry));
    add_entries(entries, own);
    add_shared_entries(entries, &texts, groups);
    if (parse_texts(context, command, argc, argv, entries)) {
        adopt_texts(context->arena, (const GOptionEntry *)entries->data);
        if (interpret_options(&texts, options)) {
            context->settings = options->settings;
            print_diagnostics(context, stderr);
            return options;
        }
    }
    finish(context);
    context_free(context);
    return NULL;
}

void options_free(Options *options) {
    if (options) {
        context_free(options->context);
    }
}

bool options_denies(const Options *options, const char *code) {
    return g_strv_contains(options->denied, code);
}

int options_format(Options *options, const char *const *formats) {
    if (options->format) {
        return parse_choice(options->context, "--format", options->format, formats);
    }
    static const char *const SYNONYMS[][2] = {
        {"tex", "latex"}, {"dsp", "faust"}, {"xml", "junit"}, {"gv", "dot"}};
    const char *dot = options->output ? strrchr(options->output, '.') : NULL;
    g_autofree char *extension = g_ascii_strdown(dot ? dot + 1 : "", -1);
    const char *name = extension;
    for (size_t i = 0; i < G_N_ELEMENTS(SYNONYMS); i++) {
        name = g_str_equal(extension, SYNONYMS[i][0]) ? SYNONYMS[i][1] : name;
    }
    for (int i = 0; formats[i]; i++) {
        if (g_str_equal(name, formats[i])) {
            return i;
        }
    }
    // Text in a file named as audio or as a picture would be a trap.
    static const char *const BINARY[] = {"wav", "flac", "aiff", "ogg", "mp3",
                                         "png", "svg",  "jpg",  "pdf", NULL};
    return g_strv_contains(BINARY, name)
               ? parse_choice(options->context, "the format of -o", name, formats)
               : 0;
}

Program *options_load_program(Options *options) {
    size_t given = options->operand_count + (options->inline_text != NULL);
    if (given != 1) {
        report_usage(options->context,
                     "give one program, not %zu: a file, - for standard input, or -e TEXT", given);
        return NULL;
    }
    const char *path = options->inline_text ? "<inline>" : options->operands[0];
    return program_read(options->context,
                        (ProgramText){path, options->inline_text, options->language});
}

bool options_protect(Options *options, const GPtrArray *paths) {
    g_ptr_array_extend(options->context->files, (GPtrArray *)paths, NULL, NULL);
    return !options->output || !language_of_path(options->output) ||
           !g_file_test(options->output, G_FILE_TEST_IS_REGULAR) ||
           report_usage(options->context,
                        "%s is a program, and may be one of this command's inputs, so the report "
                        "must go elsewhere",
                        options->output);
}
