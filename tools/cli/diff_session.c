#include "tools/cli/diff_session.h"

#include "semantics/base/text_file.h"
#include "tools/diff/reducing/reduce.h"
#include "tools/diff/reports/report.h"
#include "tools/io/output_file.h"
#include "tools/io/program_paths.h"
#include "tools/io/terminal.h"
#include "tools/prove/bug_report.h"

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_JUNIT, FORMAT_MARKDOWN, FORMAT_SVG } Format;
static const char *const FORMATS[] = {"text", "json", "junit", "md", "svg", NULL};
static const char *const PROOF_FORMATS[] = {"text", "json", "junit", "md", NULL};

enum { REDUCTION_ATTEMPTS = 2000 };

typedef struct {
    Options *options;
    DiffOptions *diff;
    SessionRequest request;
    const char *command;
    Format format;
    Workspace *workspace;
    OutputFile *output;
    OutputFile *certificate; // or NULL
    FILE *text; // takes each result as it comes; NULL when the report is written at the end

    GPtrArray *results;
    bool has_finding, has_open;
    // The first of the worst results, which is the one plotted or reduced.
    const Result *worst;
    const Entry *worst_entry;
    const Config *worst_config;
} Session;

static const char *const *operands_of(Arena *arena, const Options *options, const char *path) {
    const char **words = ARENA_NEW(arena, const char *, 5);
    size_t count = 0;
    if (options->inline_text) {
        words[count++] = "-e";
    }
    words[count++] = options->inline_text ? options->inline_text : path;
    words[count++] = options->language ? "--language" : NULL;
    words[count] = language_name(options->language);
    return words;
}

// What is not a regular file can be read only once, and a comparison may need it more often.
static Entry entry_of(Options *options, const char *path) {
    Context *context = options->context;
    Entry entry = {{path, options->inline_text, options->language},
                   operands_of(context->arena, options, path)};
    bool is_pipe =
        g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR);
    if (!options->inline_text && (g_str_equal(path, "-") || is_pipe)) {
        const Source *source = source_read(context, path);
        entry.candidate.text = source ? source->text : NULL;
    }
    if (entry.candidate.text && !options->language && !language_of_path(path)) {
        entry.candidate.language = LANGUAGE_SIG;
    }
    return entry;
}

// The programs that a command's operands name, as an array of Entry; NULL after reporting an error.
static GArray *survey_entries(Options *options, const char *command) {
    Context *context = options->context;
    if (!options->inline_text == !options->operand_count) {
        report_usage(context,
                     "%s needs either programs and folders, or -e TEXT; see `mrsem %s --help`",
                     command, command);
        return NULL;
    }
    const GPtrArray *paths = program_paths(
        context, options->inline_text ? (char *[]){"<inline>", NULL} : options->operands);
    GArray *entries = arena_array(context->arena, sizeof(Entry));
    paths = paths && options_protect(options, paths) ? paths : NULL;
    for (size_t i = 0; paths && i < paths->len; i++) {
        Entry entry = entry_of(options, paths->pdata[i]);
        g_array_append_val(entries, entry);
    }
    return context_failed(context) ? NULL : entries;
}

static bool take_result(Result *result, const Entry *entry, const Config *config, void *data) {
    Session *session = data;
    if (result->proof && result->proof->verdict != PROOF_PROVED) {
        result->has_regressed = baseline_has_proved(session->request.baseline, result);
        result->is_allowed = session->request.allows_open && result->proof->verdict == PROOF_OPEN &&
                             !result->has_regressed &&
                             comparison_is_clear(result->verdict, &result->extent);
    }
    g_ptr_array_add(session->results, result);
    session->has_finding |= result_is_finding(result) && !result_is_excused(result);
    session->has_open |= result_is_open(result) && !result_is_excused(result);
    if (!session->worst || result->verdict > session->worst->verdict) {
        session->worst = result;
        session->worst_entry = entry;
        session->worst_config = config;
    }
    if (!session->text) {
        return true;
    }
    g_autoptr(GString) text = g_string_new(NULL);
    if (session->format != FORMAT_MARKDOWN) {
        report_result(result, wants_colour(session->text), text);
    } else if (result_is_finding(result)) {
        bug_report(session->workspace, session->diff, entry, config, result, text);
    }
    return fputs(text->str, session->text) >= 0 && fflush(session->text) == 0;
}

static void write_report(const Session *session) {
    g_autoptr(GString) out = g_string_new(NULL);
    if (session->format == FORMAT_JSON) {
        report_json(session->results, out);
    } else if (session->format == FORMAT_JUNIT) {
        report_junit(session->results, out);
    } else if (session->results->len > 1 || session->format == FORMAT_MARKDOWN) {
        report_summary(session->results, out);
    }
    fputs(out->str, session->text ? session->text : session->output->stream);
    if (session->format != FORMAT_SVG) {
        output_commit(session->output);
    }
}

static void warn(const Session *session, const char *message) {
    report(session->options->context, SEVERITY_WARNING, "diff", (Span){0}, "%s", message);
}

static void write_overlay(const Session *session, Comparison *comparison, const Outcome *outcome) {
    if (!outcome->output_count) {
        warn(session, "no samples were compared, so there is nothing to plot");
        return;
    }
    g_autoptr(GString) svg = g_string_new(NULL);
    report_overlay(comparison_program(comparison, session->worst_config->precision), outcome,
                   session->worst->sides, svg);
    fputs(svg->str, session->output->stream);
    output_commit(session->output);
}

static void write_case(const Session *session, Comparison *comparison, const Outcome *outcome) {
    Context *context = session->options->context;
    Reduction reduction = {.workspace = session->workspace,
                           .options = session->diff,
                           .config = session->worst_config,
                           .attempts = REDUCTION_ATTEMPTS,
                           .seconds = session->diff->request.timeout};
    const Case *failure = reduce(context->arena, &reduction, comparison, outcome,
                                 outcome->finding ? outcome->finding->output : 0);
    if (!failure) {
        warn(session, "no Faust program shows this failure, so --reduce wrote nothing");
        return;
    }
    const char *title =
        arena_printf(context->arena, "Reduced from %s: %s (%s).", session->worst->file,
                     verdict_name(failure->verdict), session->worst->config);
    const char *text = case_file_text(context->arena, session->diff, failure, title);
    output_write(context, session->request.reduce_path, text, strlen(text));
}

// A result keeps no samples, so the worst comparison is made again.
static void follow_up(const Session *session) {
    bool reduces = session->request.reduce_path && verdict_is_finding(session->worst->verdict);
    if (session->request.reduce_path && !reduces) {
        warn(session, "nothing fails, so --reduce wrote nothing");
    }
    if (!reduces && session->format != FORMAT_SVG) {
        return;
    }
    g_autoptr(Comparison) comparison =
        comparison_new(session->workspace, session->diff, session->worst_entry->candidate);
    const Outcome *outcome = comparison_run(comparison, session->worst_config);
    if (!outcome || outcome->verdict != session->worst->verdict) {
        warn(session, "the verdict did not repeat, so nothing was plotted or reduced");
        return;
    }
    if (session->format == FORMAT_SVG) {
        write_overlay(session, comparison, outcome);
    }
    if (reduces) {
        write_case(session, comparison, outcome);
    }
}

static void write_certificate(const Session *session) {
    g_autoptr(Arena) arena = arena_new();
    SmtScript *script = smt_script_new(arena);
    for (guint i = 0; i < session->results->len; i++) {
        const Result *result = session->results->pdata[i];
        if (result->proof->verdict == PROOF_PROVED) {
            smt_script_extend(script, arena_printf(arena, "%s (%s)", result->file, result->config),
                              result->proof->obligations);
        }
    }
    if (smt_script_is_empty(script)) {
        warn(session, "nothing is proved, so --certificate wrote nothing");
        return;
    }
    fputs(smt_script_text(arena, script), session->certificate->stream);
    output_commit(session->certificate);
}

// A finding outranks a comparison that was not made.
static Status run_session(Session *session, const GArray *entries) {
    Context *context = session->options->context;
    Survey survey = {session->workspace, session->diff, (const Entry *)entries->data, entries->len,
                     take_result,        session,       session->request.examine};
    bool is_sound = survey_run(context->arena, &survey);
    if (!session->worst) {
        return STATUS_USAGE;
    }
    write_report(session);
    follow_up(session);
    if (session->certificate && is_sound) {
        write_certificate(session);
    } else if (session->certificate) {
        warn(session, "the run has had an error, so --certificate wrote nothing");
    }
    if (session->request.baseline) {
        baseline_report_untried(context, session->request.baseline, session->results);
    }
    return !is_sound || context_failed(context) || (session->has_open && !session->has_finding)
               ? STATUS_USAGE
           : session->has_finding ? STATUS_FINDING
                                  : STATUS_OK;
}

static bool read_format(Session *session) {
    Options *options = session->options;
    int format = options_format(
        options, session->request.examine == examine_by_comparison ? FORMATS : PROOF_FORMATS);
    session->format = (Format)format;
    return format >= 0 &&
           (!session->request.reduce_path || !session->diff->request.against ||
            report_usage(
                options->context,
                "--reduce shrinks a compiler's failure, so it does not go with --against %s",
                session->diff->request.against));
}

static bool are_one_file(const OutputFile *a, const OutputFile *b) {
    if (!a->target || !b->target) {
        return a->stream == b->stream;
    }
    g_autofree char *first = g_canonicalize_filename(a->target, NULL);
    g_autofree char *second = g_canonicalize_filename(b->target, NULL);
    return g_str_equal(first, second);
}

// Before any proof is tried, so that no work is lost to a wrong path. NULL after an error.
static OutputFile *open_certificate(Context *context, const char *path, const OutputFile *report) {
    if (language_of_path(path) && g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        report_usage(context, "%s is a program, so the certificate must go elsewhere", path);
        return NULL;
    }
    OutputFile *certificate = output_open(context, path);
    if (certificate && are_one_file(certificate, report)) {
        report_usage(context, "the report goes to %s, so the certificate must go elsewhere",
                     report->name);
        g_clear_pointer(&certificate, output_close);
    }
    return certificate;
}

static Status compare_all(Session *session) {
    Options *options = session->options;
    const GArray *entries = read_format(session) ? survey_entries(options, session->command) : NULL;
    entries = entries && session->request.reduce_path &&
                      output_is_input(options->context, session->request.reduce_path)
                  ? NULL
                  : entries;
    g_autoptr(OutputFile) output = entries ? output_open(options->context, options->output) : NULL;
    const char *path = session->request.certificate_path;
    g_autoptr(OutputFile) certificate =
        output && path ? open_certificate(options->context, path, output) : NULL;
    g_autoptr(Workspace) workspace = output && (certificate || !path)
                                         ? workspace_new(options->context, INTERRUPT_ENDS_PROCESS)
                                         : NULL;
    if (!workspace) {
        return STATUS_USAGE;
    }
    session->diff->request.explains = true;
    session->diff->request.certifies = certificate != NULL;
    session->certificate = certificate;
    session->diff->denied = options->denied;
    session->workspace = workspace;
    session->output = output;
    session->results = arena_pointers(options->context->arena);
    session->text = session->format == FORMAT_TEXT || session->format == FORMAT_MARKDOWN
                        ? output->stream
                    : session->format != FORMAT_SVG ? NULL
                    : output->stream == stdout      ? stderr
                                                    : stdout;
    return run_session(session, entries);
}

Status session_run(const Command *command, Options *options, DiffOptions *diff,
                   SessionRequest request) {
    Session session = {options, diff, request, .command = command->name};
    Status status = diff ? compare_all(&session) : STATUS_USAGE;
    finish(options->context);
    return status;
}
