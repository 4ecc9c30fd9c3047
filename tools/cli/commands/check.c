// mrsem check: types, intervals, rates, clocks, causality and hazards.
#include "tools/check/report_json.h"
#include "tools/check/report_junit.h"
#include "tools/check/report_sarif.h"
#include "tools/check/report_text.h"
#include "tools/cli/options.h"
#include "tools/io/output_file.h"
#include "tools/io/program_paths.h"
#include "tools/io/terminal.h"

enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_SARIF, FORMAT_JUNIT };
enum { DEFAULT_WITNESS_SECONDS = 5, DEFAULT_VERIFY_TICKS = 256 };

typedef struct {
    gboolean all, boxes, witness, verify;
    char **allow;
    double witness_seconds;
} Flags;

typedef struct {
    Options *options;
    CheckRequest request;
    bool is_batch; // many programs, or a folder
    OutputFile *output;
    int format;
    json_t *reports; // for JSON and JUnit; else NULL
    SarifLog *sarif; // or NULL
    GArray *failed;  // of bool, by report
    Tally tally;
} Session;

static const char *const *hazard_codes(Arena *arena) {
    const char **codes = ARENA_NEW(arena, const char *, HAZARD_COUNT);
    // An index of a table has the code of an index of a vector.
    for (Hazard hazard = HAZARD_DIVISION; hazard <= HAZARD_INDEX; hazard++) {
        codes[hazard - HAZARD_DIVISION] = hazard_code(hazard);
    }
    return codes;
}

// NULL after reporting a code that is no hazard's.
static const char *const *allowed_codes(Options *options, char **lists) {
    Arena *arena = options->context->arena;
    g_autofree char *joined = lists ? g_strjoinv(",", lists) : g_strdup("");
    char **codes = arena_own(arena, g_strsplit(joined, ",", -1), (GDestroyNotify)g_strfreev);
    for (char **code = codes; *code; code++) {
        if (parse_choice(options->context, "--allow", *code, hazard_codes(arena)) < 0) {
            return NULL;
        }
    }
    return (const char *const *)codes;
}

static void warn_of_idle_denials(const Options *options, const CheckRequest *request) {
    for (const char *const *code = request->allowed; code && *code; code++) {
        if (options_denies(options, *code)) {
            warn_unchecked(options->context, *code, "--allow excuses that hazard");
        }
    }
    if (options_denies(options, "input") && !options->stimulus.inputs) {
        warn_unchecked(options->context, "input",
                       "`check` reads no input without --verify and --input");
    }
}

static bool read_request(Options *options, const Flags *flags, CheckRequest *request) {
    Context *context = options->context;
    if ((options->inline_text != NULL) == (options->operand_count > 0)) {
        return report_usage(context, "check takes files and folders, or else -e TEXT");
    }
    bool has_time = !isnan(flags->witness_seconds);
    if (has_time && flags->witness_seconds <= 0) {
        return report_usage(context, "--witness-seconds takes a positive number");
    }
    bool has_stimulus = stimulus_is_given(&options->stimulus);
    if (options->from || options->until || (has_stimulus && !flags->verify)) {
        return report_usage(context,
                            "check covers all times, inputs and controls: --input, --set "
                            "and --press serve only --verify, and --from and --until only eval");
    }
    double witness_seconds = flags->witness ? DEFAULT_WITNESS_SECONDS : 0;
    *request =
        (CheckRequest){.inline_text = options->inline_text,
                       .language = options->language,
                       .lists_names = flags->all,
                       .types_boxes = flags->boxes,
                       .allowed = allowed_codes(options, flags->allow),
                       .denied = options->denied,
                       .sample_rates = options->sample_rates ? options->sample_rates
                                                             : &options->settings.sample_rate,
                       .sample_rate_count = MAX(options->sample_rate_count, 1),
                       .witness_seconds = has_time ? flags->witness_seconds : witness_seconds,
                       .verifies = flags->verify,
                       .verification = {options->engine,
                                        options->ticks < 0 ? DEFAULT_VERIFY_TICKS : options->ticks,
                                        has_stimulus ? &options->stimulus : NULL}};
    warn_of_idle_denials(options, request);
    return request->allowed != NULL;
}

static void write_text(FILE *stream, GString *text) {
    fwrite(text->str, 1, text->len, stream);
    fflush(stream);
    g_string_truncate(text, 0);
}

// A report that goes to a file is whole: it has the findings too.
static void print_text(const Session *session, const Assessment *assessment) {
    const CheckRequest *request = &session->request;
    FILE *stream = session->output->stream;
    FILE *findings = session->output->target ? stream : stderr;
    g_autoptr(GString) text = g_string_new(NULL);
    append_findings(text, assessment, wants_colour(findings));
    write_text(findings, text);
    if (!session->is_batch || request->lists_names || request->types_boxes) {
        append_signature(text, assessment);
    }
    append_standing(text, assessment);
    write_text(stream, text);
}

static Status check_program(Session *session, const char *path, Progress *progress) {
    g_autoptr(Context) context = context_new(&session->options->settings);
    ProgramText text = {path, session->request.inline_text, session->request.language};
    Assessment assessment = assess(context, &session->request, path, program_read(context, text));
    progress_clear(progress);
    tally_add(&session->tally, &assessment);
    if (context->misused && !session->is_batch) {
        return finish(context);
    }
    if (session->reports) {
        json_array_append_new(session->reports, assessment_json(&assessment));
    } else if (session->sarif) {
        sarif_add(session->sarif, &assessment);
    } else {
        print_text(session, &assessment);
    }
    bool has_finding =
        context_failed(context) || assessment.hazards > assessment.allowed || assessment.denied;
    g_array_append_val(session->failed, has_finding);
    return context->misused ? STATUS_USAGE : has_finding ? STATUS_FINDING : STATUS_OK;
}

static void print_ending(const Session *session) {
    FILE *stream = session->output->stream;
    if (session->format == FORMAT_JUNIT) {
        g_autoptr(GString) text = g_string_new(NULL);
        junit_of(session->reports, session->failed, text);
        write_text(stream, text);
    } else if (session->format != FORMAT_TEXT) {
        json_auto_t *whole = session->sarif ? sarif_json(session->sarif)
                             : session->is_batch
                                 ? json_pack("{s:O, s:o}", "programs", session->reports, "summary",
                                             tally_json(&session->tally))
                                 : json_incref(json_array_get(session->reports, 0));
        json_dumpf(whole, stream, JSON_INDENT(2));
        fputc('\n', stream);
    } else if (session->is_batch) {
        g_autoptr(GString) text = g_string_new(NULL);
        append_tally(text, &session->tally);
        write_text(stream, text);
    }
}

static Status check_programs(Session *session, const GPtrArray *paths) {
    Status status = STATUS_OK;
    Progress progress = progress_start();
    for (size_t i = 0; i < paths->len; i++) {
        const char *path = paths->pdata[i];
        progress_show(&progress, (double)i / paths->len, "%zu of %u programs", i, paths->len);
        Status own = check_program(session, path, &progress);
        status = MAX(status, own);
    }
    if (status == STATUS_USAGE && !session->is_batch) {
        return status;
    }
    print_ending(session);
    return output_commit(session->output) ? status : STATUS_USAGE;
}

static Status check_operands(Options *options, const Flags *flags) {
    static const char *const FORMATS[] = {"text", "json", "sarif", "junit", NULL};
    Context *context = options->context;
    Session session = {.options = options};
    int format = options_format(options, FORMATS);
    if (format < 0 || !read_request(options, flags, &session.request)) {
        return STATUS_USAGE;
    }
    char *inline_name[] = {"<inline>", NULL};
    char **operands = options->inline_text ? inline_name : options->operands;
    const GPtrArray *paths = program_paths(context, operands);
    g_autoptr(OutputFile) output =
        paths && options_protect(options, paths) ? output_open(context, options->output) : NULL;
    if (!output) {
        return STATUS_USAGE;
    }
    json_auto_t *reports = format == FORMAT_JSON || format == FORMAT_JUNIT ? json_array() : NULL;
    session.is_batch = paths->len > 1 || paths->pdata[0] != operands[0];
    session.format = format;
    session.failed = arena_array(context->arena, sizeof(bool));
    session.output = output;
    session.reports = reports;
    session.sarif = format == FORMAT_SARIF ? sarif_new(context->arena) : NULL;
    return check_programs(&session, paths);
}

static Status run_check(const Command *command, int argc, char **argv) {
    Flags flags = {.witness_seconds = NAN};
    const GOptionEntry own[] = {
        {"all", 0, 0, G_OPTION_ARG_NONE, &flags.all, "List every named signal too", NULL},
        {"boxes", 0, 0, G_OPTION_ARG_NONE, &flags.boxes,
         "Type a Faust block diagram by the rules of the 2009 paper too", NULL},
        {"allow", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &flags.allow,
         "Excuse the hazards with this code; repeatable", "CODE"},
        {"witness", 0, 0, G_OPTION_ARG_NONE, &flags.witness,
         "Search for an eval command that triggers each hazard, and longer for a blow-up", NULL},
        {"witness-seconds", 0, 0, G_OPTION_ARG_DOUBLE, &flags.witness_seconds,
         "Search for this long in each program (default 5)", "T"},
        {"verify", 0, 0, G_OPTION_ARG_NONE, &flags.verify,
         "Run the program, and compare every value with its type", NULL},
        G_OPTION_ENTRY_NULL};
    g_autoptr(Options) options = options_parse(
        command, argc, argv,
        OPTIONS_PROGRAM | OPTIONS_RUN | OPTIONS_OUTPUT | OPTIONS_SAMPLE_RATES | OPTIONS_DENY, own);
    Status status = options ? check_operands(options, &flags) : STATUS_USAGE;
    Status usage = options ? finish(options->context) : STATUS_USAGE;
    return MAX(status, usage);
}

const Command check_command = {
    .name = "check",
    .operands = "PROG...",
    .summary = "infer types, intervals, rates and clocks, and find undefined operations and "
               "unstable loops",
    .examples = "  mrsem check filter.dsp --input-range=-1,1\n"
                "  mrsem check -e 'input d : int[-2, 2]; output 1 / d;' --witness\n"
                "  mrsem check effects/ --allow cast-overflow --format json\n",
    .run = run_check,
};
