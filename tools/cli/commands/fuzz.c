#include "semantics/base/number_text.h"
#include "tools/cli/diff_arguments.h"
#include "tools/fuzz/summary.h"
#include "tools/fuzz/triage/folder.h"
#include "tools/io/output_file.h"

#include <malloc.h>
#include <string.h>

enum { DEFAULT_SECONDS = 60, MOST_SHARDS = 1000000, KEPT_BYTES = 64 << 20 };

static const char *const FORMATS[] = {"text", "json", "junit", NULL};
static void (*const WRITERS[])(const Plan *, const Tally *,
                               GString *) = {summary_text, summary_json, summary_junit};

typedef struct {
    char *seed, *cases, *seconds, *shard, *out, *features;
    gboolean merge;
} Flags;

static bool read_seconds(Context *context, const Flags *flags, double *seconds) {
    *seconds = flags->cases ? 0 : DEFAULT_SECONDS;
    return !flags->seconds ||
           (parse_double(flags->seconds, seconds) && *seconds > 0 && isfinite(*seconds)) ||
           report_usage(context, "--seconds needs a number above 0, not `%s`", flags->seconds);
}

// Schedulers count from 0 or from 1, so shard N is shard 0.
static bool read_shard(Context *context, const char *text, Plan *plan) {
    g_auto(GStrv) parts = g_strsplit(text ? text : "1/1", "/", -1);
    if (g_strv_length(parts) != 2 || !parse_integer(parts[1], 1, MOST_SHARDS, &plan->shards) ||
        !parse_integer(parts[0], 0, plan->shards, &plan->shard)) {
        return report_usage(
            context,
            "--shard needs I/N, with I from 1 to N or from 0 to N - 1, and N from 1 "
            "to %d, not `%s`",
            MOST_SHARDS, text);
    }
    plan->shard %= plan->shards;
    return true;
}

// The options of `diff` that would choose a program or its stimulus.
static const char *stray_option(const Options *options, const DiffOptions *diff) {
    return options->inline_text                                                  ? "-e"
           : !g_str_equal(options->settings.process, settings_default().process) ? "--process"
           : diff->request.stimuli                     ? "--input, --set or --press"
           : diff->request.length.unit                 ? "--ticks"
           : diff->request.from || diff->request.until ? "--from or --until"
                                                       : NULL;
}

static bool check_subject(Options *options, const DiffOptions *diff) {
    Context *context = options->context;
    const char *stray = stray_option(options, diff);
    if (options->operand_count) {
        return report_usage(context, "fuzz makes its own programs, so `%s` goes only with --merge",
                            options->operands[0]);
    }
    if (diff->request.against) {
        return report_usage(context,
                            "fuzz tests a compiler: --against is faust or faustwasm, not `%s`",
                            diff->request.against);
    }
    return !stray ||
           report_usage(context, "fuzz makes its own programs and stimuli, so it takes no %s",
                        stray);
}

static bool read_features(Options *options, const char *text, Plan *plan) {
    static const char *const NAMES[] = {"clocks", "rates", "gates", "library", "syntax", NULL};
    g_auto(GStrv) words = g_strsplit(text ? text : "", ",", -1);
    for (char **word = words; *word; word++) {
        int feature = parse_choice(options->context, "--features", *word, NAMES);
        if (feature < 0) {
            return false;
        }
        if (FAMILY_CLOCKS + feature < FAMILY_COUNT) {
            plan->features |= 1U << (FAMILY_CLOCKS + feature);
        } else {
            plan->is_syntax_only = true;
        }
    }
    return !plan->is_syntax_only || !plan->features ||
           report_usage(options->context, "--features syntax goes with no other feature");
}

static bool read_plan(Options *options, const Flags *flags, const DiffArguments *arguments,
                      Plan *plan) {
    Context *context = options->context;
    DiffOptions *diff = diff_options_new(options, arguments);
    int64_t seed = 1;
    *plan = (Plan){.options = diff, .cases = INT64_MAX, .folder = flags->out};
    if (!diff || !check_subject(options, diff) ||
        !parse_count(context, "--seed", flags->seed, 0, &seed) ||
        !parse_count(context, "--cases", flags->cases, 1, &plan->cases)) {
        return false;
    }
    plan->seed = (uint64_t)seed;
    // For so few ticks, the definition itself is also the quicker engine.
    diff->request.engine =
        diff->request.engine == ENGINE_DEFAULT ? ENGINE_DIRECT : diff->request.engine;
    plan->variations = plan_variations(context->arena, diff);
    return read_features(options, flags->features, plan) &&
           read_seconds(context, flags, &plan->seconds) && read_shard(context, flags->shard, plan);
}

// A campaign that compared nothing has not shown the compiler to be right.
static Status status_of(Context *context, const Plan *plan, const Tally *tally) {
    if (tally->cases == 0) {
        report_usage(context, "no case was judged%s",
                     tally->end == END_OF_TIME ? " before the time ran out; allow more --seconds"
                                               : "");
    }
    bool is_new = !plan->options->known && tally->suspects > 0;
    for (guint i = 0; i < tally->discoveries->len; i++) {
        is_new |= !g_array_index(tally->discoveries, Discovery, i).result->is_known;
    }
    int64_t open = tally->verdicts[VERDICT_TIMEOUT] + tally->verdicts[VERDICT_UNSUPPORTED];
    // A failure that was not reached is not known to be an old one.
    open += tally_waiting(tally);
    return context_failed(context) ? STATUS_USAGE
           : is_new                ? STATUS_FINDING
           : open > 0              ? STATUS_USAGE
                                   : STATUS_OK;
}

static Tally run_watched(Context *context, Plan *plan) {
    // Each case frees all that it took: giving that back to the system would double the time.
    mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
    g_autoptr(Arena) arena = arena_new();
    Monitor monitor = monitor_start(arena, plan);
    Tally tally = campaign_run(context, plan, monitor_update, &monitor);
    monitor_finish(&monitor, &tally);
    return tally;
}

static Status fuzz(Options *options, const Flags *flags, const DiffArguments *arguments) {
    Context *context = options->context;
    Plan plan;
    int format =
        read_plan(options, flags, arguments, &plan) ? options_format(options, FORMATS) : -1;
    g_autoptr(OutputFile) output = format >= 0 && folder_prepare(context, plan.folder)
                                       ? output_open(context, options->output)
                                       : NULL;
    if (!output) {
        return STATUS_USAGE;
    }
    Tally tally = run_watched(context, &plan);
    if (tally.end == END_BY_ERROR && tally.cases == 0) {
        return STATUS_USAGE;
    }
    g_autoptr(GString) text = g_string_new(NULL);
    WRITERS[format](&plan, &tally, text);
    fputs(text->str, output->stream);
    return output_commit(output) ? status_of(context, &plan, &tally) : STATUS_USAGE;
}

static Status merge(Options *options, const Flags *flags) {
    Context *context = options->context;
    if (!options->operand_count || flags->seed || flags->cases || flags->seconds || flags->shard ||
        options->format || options->output) {
        report_usage(context, "--merge takes only folders of findings, and --out");
        return STATUS_USAGE;
    }
    const GPtrArray *paths = folder_merge(context, options->operands, flags->out);
    if (!paths) {
        return STATUS_USAGE;
    }
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < paths->len; i++) {
        append_printable(text, paths->pdata[i], strlen(paths->pdata[i]));
        g_string_append_c(text, '\n');
    }
    append_amount(text, paths->len, "distinct finding");
    g_string_append_c(text, '\n');
    return output_write(context, NULL, text->str, text->len) ? STATUS_OK : STATUS_USAGE;
}

static Status run_with(Options *options, const Flags *flags, const DiffArguments *arguments) {
    Status status = STATUS_USAGE;
    if (!flags->out) {
        report_usage(options->context, "fuzz needs --out DIR, the folder for its case files");
    } else {
        status = flags->merge ? merge(options, flags) : fuzz(options, flags, arguments);
    }
    finish(options->context);
    return status;
}

static Status run_fuzz(const Command *command, int argc, char **argv) {
    Flags flags = {0};
    const GOptionEntry own[] = {
        {"out", 0, 0, G_OPTION_ARG_FILENAME, &flags.out,
         "The folder that takes a case file for each distinct finding", "DIR"},
        {"seed", 0, 0, G_OPTION_ARG_FILENAME, &flags.seed, "Which campaign to run (default 1)",
         "S"},
        {"cases", 0, 0, G_OPTION_ARG_FILENAME, &flags.cases,
         "Judge the first N cases, and shrink what fails", "N"},
        {"seconds", 0, 0, G_OPTION_ARG_FILENAME, &flags.seconds,
         "Stop after this long (default 60, without --cases)", "T"},
        {"shard", 0, 0, G_OPTION_ARG_FILENAME, &flags.shard,
         "Run only part I of N, counted from 0 or from 1", "I/N"},
        {"features", 0, 0, G_OPTION_ARG_FILENAME, &flags.features,
         "Put these constructs in every case: clocks, rates, gates, library; or syntax, to test "
         "the parsers alone",
         "NAME,NAME"},
        {"merge", 0, 0, G_OPTION_ARG_NONE, &flags.merge,
         "Instead, merge the findings of the given folders into --out", NULL},
        G_OPTION_ENTRY_NULL};
    DiffArguments arguments = {0};
    g_autoptr(Options) options = diff_options_parse(
        command, argc, argv, OPTIONS_PROGRAM | OPTIONS_RUN | OPTIONS_OUTPUT, &arguments, own);
    return options ? run_with(options, &flags, &arguments) : STATUS_USAGE;
}

const Command fuzz_command = {
    .name = "fuzz",
    .operands = "--out DIR",
    .summary = "generate Faust programs, diff them, and shrink and group what fails",
    .examples = "  mrsem fuzz --seed 1 --seconds 35 --out findings\n"
                "  mrsem fuzz --cases 100000 --shard 3/8 --faust build/bin/faust --out shard3\n"
                "  mrsem fuzz --merge shard* --out findings\n"
                "  mrsem test findings\n",
    .run = run_fuzz,
};
