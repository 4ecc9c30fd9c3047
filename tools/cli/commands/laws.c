// mrsem laws: the published theorems, tested on random programs and clocks.
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/engine/report.h"
#include "semantics/base/suggestion.h"
#include "tools/cli/options.h"
#include "tools/io/output_file.h"
#include "tools/io/terminal.h"

#include <inttypes.h>
#include <malloc.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { FORMAT_TEXT, FORMAT_JSON };
enum { KEPT_BYTES = 64 << 20 };

typedef struct {
    gboolean list;
    char *cases, *seed, *replay;
} Flags;

typedef struct {
    Context *context;
    GPtrArray *laws; // of const Law *
    LawPlan plan;
    const GArray *tape; // to replay, or NULL
    FILE *out;
    json_t *entries; // NULL for text
    Progress progress;
} Job;

// A name may be a pattern, as in 'clock-*'.
static bool select_named(Job *job, const GPtrArray *all, const char *name) {
    Suggestion suggestion = {.wanted = name};
    g_autoptr(GString) alike = g_string_new(NULL);
    bool found = false;
    for (guint i = 0; i < all->len; i++) {
        const Law *law = all->pdata[i];
        suggestion_offer(&suggestion, law->name);
        bool matches = g_utf8_validate(name, -1, NULL) && g_pattern_match_simple(name, law->name);
        if (matches && !g_ptr_array_find(job->laws, law, NULL)) {
            g_ptr_array_add(job->laws, all->pdata[i]);
        }
        found |= matches;
        if (strlen(name) > 2 && strstr(law->name, name)) {
            g_string_append_printf(alike, "%s`%s`", alike->len ? " or " : "; did you mean ",
                                   law->name);
        }
    }
    return found ||
           report_usage(job->context, "no law is named `%s` (--list shows them all)%s%s", name,
                        alike->len ? alike->str : suggestion_text(&suggestion, job->context->arena),
                        alike->len ? "?" : "");
}

static bool select_laws(Job *job, const Options *options) {
    GPtrArray *all = all_laws(job->context->arena);
    job->laws = options->operand_count ? arena_pointers(job->context->arena) : all;
    for (size_t i = 0; i < options->operand_count; i++) {
        if (!select_named(job, all, options->operands[i])) {
            return false;
        }
    }
    return true;
}

static bool read_tape(Job *job, const Flags *flags) {
    if (job->laws->len != 1 || flags->cases || flags->seed) {
        return report_usage(job->context, "--replay takes one law, and no --cases or --seed");
    }
    GArray *tape = tape_parse(flags->replay);
    if (!tape) {
        return report_usage(job->context, "--replay needs choices as in 2.0.1, not `%s`",
                            flags->replay);
    }
    job->tape = arena_own(job->context->arena, tape, (GDestroyNotify)g_array_unref);
    return true;
}

static bool read_flags(Job *job, const Flags *flags) {
    int64_t seed = 1;
    bool valid = parse_count(job->context, "--cases", flags->cases, 1, &job->plan.cases) &&
                 parse_count(job->context, "--seed", flags->seed, 0, &seed) &&
                 (!flags->replay || read_tape(job, flags));
    job->plan.seed = seed;
    return valid;
}

static void list_laws(Job *job) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < job->laws->len; i++) {
        if (job->entries) {
            json_array_append_new(job->entries, law_json(job->laws->pdata[i]));
        } else {
            append_law(text, job->laws->pdata[i]);
        }
    }
    fputs(text->str, job->out);
}

// The case that is running, for the signal handler.
static const Law *volatile current_law;
static const Trial *volatile current_trial;

static void write_text(const char *text) {
    G_GNUC_UNUSED ssize_t written = write(STDERR_FILENO, text, strlen(text));
}

static void write_choice(uint32_t value, bool first) {
    char text[16] = {0}, *start = text + sizeof text - 1;
    for (bool more = true; more; more = value > 0) {
        *--start = (char)('0' + value % 10);
        value /= 10;
    }
    *--start = first ? ' ' : '.';
    write_text(start);
}

// A case that crashes mrsem cannot be shrunk, but it can be replayed; the replay shows its program.
static void report_crash(int signal_number) {
    if (current_trial) {
        write_text(current_trial->story ? current_trial->story->str : "");
        write_text("mrsem crashed on this case: mrsem laws ");
        write_text(current_law->name);
        write_text(" --replay");
        Tape tape = choices_tape(current_trial->choices);
        for (size_t i = 0; i < MAX(tape.count, 1); i++) {
            write_choice(i < tape.count ? tape.values[i] : 0, i == 0);
        }
        write_text("\n");
    }
    raise(signal_number);
}

static void catch_crashes(void) {
    static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    const struct sigaction action = {.sa_handler = report_crash, .sa_flags = SA_RESETHAND};
    for (size_t i = 0; i < G_N_ELEMENTS(SIGNALS); i++) {
        sigaction(SIGNALS[i], &action, NULL);
    }
}

static void watch_case(void *data, const Trial *trial, double done) {
    Job *job = data;
    current_trial = trial;
    progress_show(&job->progress, done, "%s", current_law->name);
}

// Text is written law by law, so that a long run shows its results as they come.
static bool test_law(Job *job, const Law *law) {
    Arena *arena = job->context->arena;
    current_law = law;
    LawResult result = job->tape ? law_replay(arena, law, &job->plan, tape_of_array(job->tape))
                                 : law_test(arena, law, &job->plan);
    progress_clear(&job->progress);
    if (job->entries) {
        json_array_append_new(job->entries, result_json(&result));
    } else {
        g_autoptr(GString) text = g_string_new(NULL);
        append_result(text, &result, wants_colour(job->out));
        fputs(text->str, job->out);
        fflush(job->out);
    }
    return law_came_out_as_expected(&result);
}

static bool test_laws(Job *job) {
    // Each case frees all that it took: giving that back to the system would double the time.
    mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
    job->progress = progress_start();
    catch_crashes();
    job->plan.watch = watch_case;
    job->plan.data = job;
    guint expected = 0;
    for (guint i = 0; i < job->laws->len; i++) {
        expected += test_law(job, job->laws->pdata[i]);
    }
    if (!job->entries && job->laws->len > 1) {
        fprintf(job->out, "%u of %u laws came out as expected (seed %" PRIu64 ")\n", expected,
                job->laws->len, job->plan.seed);
    }
    return expected == job->laws->len;
}

static void write_json(Job *job, bool tested) {
    json_t *root = json_object();
    if (tested && !job->tape) {
        json_object_set_new(root, "seed", json_integer((json_int_t)job->plan.seed));
    }
    json_object_set_new(root, "laws", job->entries);
    json_dumpf(root, job->out, JSON_INDENT(2));
    fputc('\n', job->out);
    json_decref(root);
}

static Status run_with(Options *options, const Flags *flags) {
    Job job = {.context = options->context};
    int format = options_format(options, (const char *const[]){"text", "json", NULL});
    if (format < 0 || !select_laws(&job, options) || !read_flags(&job, flags)) {
        return finish(job.context);
    }
    g_autoptr(OutputFile) output = output_open(job.context, options->output);
    if (!output) {
        return finish(job.context);
    }
    job.out = output->stream;
    job.entries = format == FORMAT_JSON ? json_array() : NULL;
    if (flags->list) {
        list_laws(&job);
    }
    bool as_expected = flags->list || test_laws(&job);
    if (job.entries) {
        write_json(&job, !flags->list);
    }
    return !output_commit(output) ? finish(job.context) : as_expected ? STATUS_OK : STATUS_FINDING;
}

static Status run(const Command *command, int argc, char **argv) {
    Flags flags = {0};
    const GOptionEntry own[] = {
        {"list", 0, 0, G_OPTION_ARG_NONE, &flags.list, "List the laws instead of testing them",
         NULL},
        {"cases", 0, 0, G_OPTION_ARG_FILENAME, &flags.cases,
         "Try N cases of each law (default: each law has its own number)", "N"},
        {"seed", 0, 0, G_OPTION_ARG_FILENAME, &flags.seed, "Seed the generators (default 1)", "S"},
        {"replay", 0, 0, G_OPTION_ARG_FILENAME, &flags.replay,
         "Try only the case that a counterexample's report names", "CHOICES"},
        {0},
    };
    g_autoptr(Options) options = options_parse(command, argc, argv, OPTIONS_OUTPUT, own);
    return options ? run_with(options, &flags) : STATUS_USAGE;
}

const Command laws_command = {
    .name = "laws",
    .operands = "[NAME...]",
    .summary = "test the published theorems on random programs and clocks",
    .examples = "  mrsem laws --list\n"
                "  mrsem laws clock-associativity --cases 100000\n"
                "  mrsem laws '*-as-printed'\n",
    .run = run,
};
