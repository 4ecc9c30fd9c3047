#include "tools/cases/case_file.h"

#include "semantics/base/text_file.h"

// "// KEY: REST", or a lone key. Older case files may have prose that starts with `prove:`,
// `warning:` or `stability:`, so those three count only before what they can take.
static const char LINE[] =
    "^// (?|(eval|check|diff|out\\d+|time|warns|error|hazard|verdict|"
    "(?:rate|type|within|covers) (?:in|out)\\d+):(.*)|(total|fragile)()[ \\t]*|"
    "(prove):([ \\t]*(?:-.*)?)|(warning|stability):([ \\t]*[a-z-]+[ \\t]*))$";

static bool add_run(Context *context, GArray *runs, const char *command, const char *options,
                    Span span) {
    CaseRun run = {command, NULL, arena_array(context->arena, sizeof(Expectation)),
                   span_position(span).line};
    g_autoptr(GError) error = NULL;
    if (*options && !g_shell_parse_argv(options, NULL, &run.options, &error)) {
        report_error(context, ERROR_SYNTAX, span, "these options cannot be read: %s",
                     error->message);
        return false;
    }
    run.options = arena_own(context->arena, run.options ? run.options : g_new0(char *, 1),
                            (GDestroyNotify)g_strfreev);
    g_array_append_val(runs, run);
    return true;
}

static bool add_line(Context *context, GArray *runs, const GMatchInfo *match,
                     const Source *source) {
    int start = 0;
    int end = 0;
    g_match_info_fetch_pos(match, 0, &start, &end);
    Span span = {source, (uint32_t)start, (uint32_t)end};
    const char *key = arena_own(context->arena, g_match_info_fetch(match, 1), g_free);
    const char *rest = g_strstrip(arena_own(context->arena, g_match_info_fetch(match, 2), g_free));
    if (g_strv_contains((const char *[]){"eval", "check", "diff", "prove", NULL}, key)) {
        return add_run(context, runs, key, rest, span);
    }
    // Before the first run, such a line is prose.
    if (runs->len) {
        Expectation expectation = {key, rest, span_position(span).line};
        g_array_append_val(g_array_index(runs, CaseRun, runs->len - 1).expectations, expectation);
    }
    return true;
}

GArray *case_file_read(Context *context, const char *path) {
    const Source *source = source_read(context, path);
    if (!source) {
        return NULL;
    }
    GArray *runs = arena_array(context->arena, sizeof(CaseRun));
    g_autoptr(GRegex) line =
        g_regex_new(LINE, G_REGEX_MULTILINE | G_REGEX_RAW | G_REGEX_NEWLINE_LF, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    for (g_regex_match(line, source->text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        if (!add_line(context, runs, match, source)) {
            return NULL;
        }
    }
    return runs;
}
