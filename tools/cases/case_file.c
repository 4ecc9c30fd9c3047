#include "tools/cases/case_file.h"

#include "semantics/base/text_file.h"
#include "tools/cases/near_miss.h"
#include "tools/cases/versions.h"

#include <string.h>

// "// KEY: REST", or a lone key. Older case files may have prose that starts with one of the later
// keys, so those count only before what they can take.
static const char LINE[] =
    "^// (?|(eval|check|diff|out\\d+|time|warns|error|hazard|verdict|"
    "(?:rate|type|within|covers) (?:in|out)\\d+|figure out\\d+ \\w+):(.*)|"
    "(total|fragile)()[ \\t]*|(prove|response):([ \\t]*(?:-.*)?)|"
    "(warning|stability):([ \\t]*[a-z-]+[ \\t]*)|"
    "(stability):([ \\t]*((?:bounded|stable|blows-up|open))(?: or (?3))+[ \\t]*)|"
    "(versions):([ \\t]*[\\d.][\\d., \\t]*))$";

typedef struct {
    Context *context;
    GArray *runs;
    GRegex *pattern;
    const LineForms *forms;
    bool is_in_run; // only comments and blank lines since the last run began
    bool lacks_run; // a well-formed expectation has come before any run
    // Near misses that are faults only if an expectation or a run follows.
    Span misspelt_run, early_expectation;
    const char *run_form;
} Reader;

static CaseRun *last_run(const Reader *reader) {
    return reader->runs->len ? &g_array_index(reader->runs, CaseRun, reader->runs->len - 1) : NULL;
}

static void report_near_miss(const Reader *reader, Span span, const char *form) {
    report_error(reader->context, ERROR_SYNTAX, span,
                 "this line checks nothing: write it as `// %s`, or reword it if it is prose",
                 form);
}

static void report_early_expectation(const Reader *reader) {
    report_error(reader->context, ERROR_SYNTAX, reader->early_expectation,
                 "this line checks nothing: an expectation goes after the line of its run");
}

static void add_run(Reader *reader, const char *command, const char *options, Span span) {
    Arena *arena = reader->context->arena;
    CaseRun run = {.command = command,
                   .expectations = arena_array(arena, sizeof(Expectation)),
                   .line = span_position(span).line};
    g_autoptr(GError) error = NULL;
    if (reader->early_expectation.source) {
        report_early_expectation(reader);
    } else if (*options && !g_shell_parse_argv(options, NULL, &run.options, &error)) {
        report_error(reader->context, ERROR_SYNTAX, span, "these options cannot be read: %s",
                     error->message);
    }
    run.options =
        arena_own(arena, run.options ? run.options : g_new0(char *, 1), (GDestroyNotify)g_strfreev);
    g_array_append_val(reader->runs, run);
    reader->is_in_run = true;
    reader->misspelt_run.source = NULL;
}

static void add_versions(const Reader *reader, const char *list, Span span) {
    CaseRun *run = last_run(reader);
    const char *fault = !case_run_uses_compiler(run)
                            ? "`versions:` belongs after a `diff:` or `prove:` that runs a compiler"
                        : run->versions ? "this run has named its versions already"
                        : !versions_are_valid(list)
                            ? "expected versions and rising ranges, as in `2.54.9, 2.70..2.79`"
                            : NULL;
    if (fault) {
        report_error(reader->context, ERROR_SYNTAX, span, "%s", fault);
    }
    run->versions = list;
}

// Before the first run, a line such as `// time: in ticks` is prose.
static void read_other_line(Reader *reader, const char *line, Span span) {
    NearMiss miss =
        near_miss(reader->forms, line, reader->is_in_run || reader->misspelt_run.source);
    if (miss.starts_run) {
        reader->misspelt_run = span;
        reader->run_form = miss.form;
    } else if (miss.form && reader->misspelt_run.source) {
        report_near_miss(reader, reader->misspelt_run, reader->run_form);
    } else if (miss.form && last_run(reader)) {
        report_near_miss(reader, span, miss.form);
    } else if (miss.form || g_str_equal(line, "// total") || g_str_equal(line, "// fragile")) {
        reader->early_expectation = span;
    }
}

// The first comment that is outside a string, or NULL.
static const char *comment_in(const char *line) {
    bool is_quoted = false;
    for (const char *at = line; *at; at++) {
        is_quoted ^= *at == '"';
        if (!is_quoted && (g_str_has_prefix(at, "//") || g_str_has_prefix(at, "/*"))) {
            return at;
        }
    }
    return NULL;
}

// The comment after this one on its line, or NULL.
static const char *next_comment(const char *comment) {
    const char *end = comment[1] == '*' ? strstr(comment + 2, "*/") : NULL;
    return end ? comment_in(end + 2) : NULL;
}

// An expectation has a line to itself, so one after some code would check nothing.
static void read_later_comments(const Reader *reader, const char *comment, Span span) {
    for (; comment && last_run(reader); comment = next_comment(comment)) {
        NearMiss miss =
            strchr(comment, ':') ? near_miss(reader->forms, comment, false) : (NearMiss){0};
        if (miss.form && !miss.starts_run) {
            report_error(
                reader->context, ERROR_SYNTAX, span,
                "this comment checks nothing: give `// %s` a line of its own, or reword it "
                "if it is prose",
                miss.form);
            return;
        }
    }
}

static void read_line(Reader *reader, const char *line, Span span) {
    const char *start = line + strspn(line, " \t");
    const char *comment = comment_in(start);
    read_later_comments(reader, comment == start ? next_comment(comment) : comment, span);
    if (comment != start) {
        reader->is_in_run &= !*start;
        reader->misspelt_run.source = *start ? NULL : reader->misspelt_run.source;
        return;
    }
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(reader->pattern, line, 0, &match)) {
        read_other_line(reader, line, span);
        return;
    }
    Arena *arena = reader->context->arena;
    const char *key = arena_own(arena, g_match_info_fetch(match, 1), g_free);
    const char *rest = g_strstrip(arena_own(arena, g_match_info_fetch(match, 2), g_free));
    if (g_strv_contains(CASE_COMMANDS, key)) {
        add_run(reader, key, rest, span);
    } else if (!last_run(reader)) {
        read_other_line(reader, line, span);
        reader->lacks_run |= *rest && reader->early_expectation.source &&
                             reader->early_expectation.start == span.start;
    } else if (reader->misspelt_run.source) {
        report_near_miss(reader, reader->misspelt_run, reader->run_form);
    } else if (g_str_equal(key, "versions")) {
        add_versions(reader, rest, span);
    } else {
        Expectation expectation = {key, rest, span_position(span).line};
        g_array_append_val(last_run(reader)->expectations, expectation);
    }
}

// In older case files a bare `// response:` is a heading, so it starts a run only before a figure.
static bool is_heading(const char *line, const char *following) {
    return g_regex_match_simple("^// response:\\s*$", line, G_REGEX_RAW, 0) &&
           !g_regex_match_simple("^\\n(?:[ \\t]*(?://.*)?\\n)*?// figure out", following,
                                 G_REGEX_RAW, 0);
}

bool case_run_uses_compiler(const CaseRun *run) {
    bool compiles = g_str_equal(run->command, "diff") || g_str_equal(run->command, "prove");
    for (char **option = run->options; *option; option++) {
        const char *other = g_str_equal(*option, "--against")         ? option[1]
                            : g_str_has_prefix(*option, "--against=") ? strchr(*option, '=') + 1
                                                                      : "faust";
        compiles &=
            g_strcmp0(other, "faust") == 0 && !g_str_has_prefix(*option, "--against-expression");
    }
    return compiles;
}

GArray *case_file_read(Context *context, const char *path) {
    const Source *source = source_read(context, path);
    if (!source) {
        return NULL;
    }
    g_autoptr(GRegex) pattern = g_regex_new(LINE, G_REGEX_RAW, 0, NULL);
    Reader reader = {.context = context,
                     .runs = arena_array(context->arena, sizeof(CaseRun)),
                     .pattern = pattern,
                     .forms = line_forms_new(context->arena)};
    for (uint32_t start = 0; start < source->length && !context_failed(context);) {
        uint32_t end = start + (uint32_t)strcspn(source->text + start, "\n");
        g_autofree char *line = g_strndup(source->text + start, end - start);
        if (is_heading(line, source->text + end)) {
            read_other_line(&reader, line, (Span){source, start, end});
        } else {
            read_line(&reader, line, (Span){source, start, end});
        }
        start = end + 1;
    }
    if (reader.lacks_run && !context_failed(context)) {
        report_early_expectation(&reader);
    }
    return context_failed(context) ? NULL : reader.runs;
}
