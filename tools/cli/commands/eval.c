#include "interp/timeline/range_monitor.h"
#include "tools/cli/options.h"
#include "tools/eval/warnings.h"
#include "tools/eval/watch.h"
#include "tools/io/terminal.h"

#include <fenv.h>
#include <unistd.h>

enum { DEFAULT_TICKS = 16 };

static const char *const FORMATS[] = {"table", "csv", "json", "summary", "wav", "svg", "png", NULL};
static const Writer *const WRITERS[] = {&TABLE_WRITER, &CSV_WRITER, &JSON_WRITER, &SUMMARY_WRITER,
                                        &WAV_WRITER,   &SVG_WRITER, &SVG_WRITER};
static const char *const PLOTS[] = {"wave", "db", "spectrum", "spectrogram", NULL};
static const char *const ENCODINGS[] = {"float", "double", "pcm16", "pcm24", NULL};

// A sound that is made from a file is as long as that file.
static int64_t default_ticks(const Sheet *sheet, const Options *options, const Writer *writer) {
    bool is_open = options->length.unit == LENGTH_NOT_GIVEN && !options->until;
    int64_t ticks = is_open && (writer == &WAV_WRITER || writer == &ANALYSIS_WRITER)
                        ? ticks_of_input_files(sheet->program->graph, &options->stimulus)
                        : 0;
    ticks = ticks == 0 && writer == &ANALYSIS_WRITER ? options->settings.sample_rate : ticks;
    if (is_open && ticks == 0 && options->audio_rate) {
        report(options->context, SEVERITY_WARNING, "input", (Span){0},
               "only the first %d ticks of the audio are run; --ticks all runs it whole",
               DEFAULT_TICKS);
    }
    int64_t skipped =
        options->from ? MAX(tick_ceiling(options->from, graph_tick_rate(sheet->program->graph)), 0)
                      : 0;
    return ticks > 0 ? MAX(ticks - skipped, 0) : ticks < 0 ? -1 : DEFAULT_TICKS;
}

static bool set_span(Sheet *sheet, const Options *options, const Writer *writer) {
    const Graph *graph = sheet->program->graph;
    int64_t ticks = run_length_ticks(&options->length, graph, &options->stimulus,
                                     default_ticks(sheet, options, writer));
    sheet->from = options->from ? options->from : rational_new(sheet->arena);
    mpq_ptr until = rational_new(sheet->arena);
    time_of_tick(until, ticks, graph_tick_rate(graph));
    mpq_add(until, until, sheet->from);
    sheet->until = options->until ? options->until : until;
    return ticks >= 0;
}

// Returns whether --deny names one of them.
static bool print_warnings(const Options *options) {
    bool is_denied = context_has_code(options->context, options->denied);
    print_diagnostics(options->context, stderr);
    return is_denied;
}

static const Window *next_window(Timeline *timeline, RangeMonitor *monitor) {
    feclearexcept(FE_UNDERFLOW);
    const Window *window = timeline_next(timeline);
    if (window) {
        range_monitor_scan(monitor, window, fetestexcept(FE_UNDERFLOW));
    }
    return window;
}

typedef struct {
    const Options *options;
    const Writer *writer;
    RangeMonitor *monitor;
    bool has_denied;
} Evaluation;

static void write_windows(Evaluation *evaluation, const Sheet *sheet, Timeline *timeline,
                          void *state) {
    Context *context = sheet->program->context;
    FILE *stream = sheet->output->stream;
    Warnings *warnings = warnings_new(sheet);
    Progress progress = progress_start();
    // Rows that scroll by are their own progress.
    progress.enabled &= evaluation->writer == &SUMMARY_WRITER || !isatty(fileno(stream));
    const Window *window = NULL;
    while (!context_failed(context) && !ferror(stream) &&
           (window = next_window(timeline, evaluation->monitor))) {
        evaluation->writer->write(state, window);
        warnings_scan(warnings, window);
        if (context->diagnostics->len && !ferror(stream) && fflush(stream) == 0) {
            progress_clear(&progress);
            evaluation->has_denied |= print_warnings(evaluation->options);
        }
        progress_show(&progress, window->done, "%s", sheet->program->source->path);
    }
    progress_clear(&progress);
}

// Returns whether there was a warning that --deny names.
static bool evaluate(Sheet *sheet, const Options *options, const Writer *writer) {
    Context *context = options->context;
    const Graph *graph = sheet->program->graph;
    Evaluation evaluation = {
        options, writer,
        range_monitor_new(sheet->arena, sheet->program, sheet->signals, &options->stimulus), false};
    sheet->audio_rate = audio_rate_of(sheet->arena, graph, options->audio_rate != 0);
    Stimulus *stimulus = set_span(sheet, options, writer)
                             ? stimulus_open(sheet->arena, graph, &options->stimulus)
                             : NULL;
    if (!stimulus) {
        return false;
    }
    range_monitor_watch_inputs(evaluation.monitor, stimulus);
    Timeline *timeline = timeline_open(sheet->arena, sheet->program, options->engine, stimulus,
                                       sheet->signals, sheet->from, sheet->until);
    sheet->output = timeline ? output_open(context, options->output) : NULL;
    arena_own(sheet->arena, sheet->output, (GDestroyNotify)output_close);
    void *state = sheet->output ? writer->open(sheet) : NULL;
    if (state) {
        write_windows(&evaluation, sheet, timeline, state);
    }
    // Rows that have been printed cannot be taken back, but their brackets can be closed.
    if (state && writer->close && (!context_failed(context) || writer == &JSON_WRITER)) {
        writer->close(state);
    }
    if (state && !context_failed(context) && output_commit(sheet->output)) {
        range_monitor_conclude(evaluation.monitor, options_denies(options, "denormal"));
    }
    return print_warnings(options) || evaluation.has_denied;
}

// The warnings of loading a .mmm program are about its style, which is for `check` and --deny.
static void drop_advice(const Options *options) {
    Context *context = options->context;
    for (guint i = context->diagnostics->len; i-- > 0;) {
        const Diagnostic *diagnostic = g_ptr_array_index(context->diagnostics, i);
        if (diagnostic->severity == SEVERITY_WARNING &&
            !options_denies(options, diagnostic->code)) {
            g_ptr_array_remove_index(context->diagnostics, i);
        }
    }
}

static Status run(const Command *command, int argc, char **argv) {
    char **watched = NULL;
    char *encoding_name = NULL;
    char *plot_name = NULL;
    const GOptionEntry own[] = {
        {"watch", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &watched, "Show this named signal too",
         "NAME"},
        {"plot", 0, 0, G_OPTION_ARG_FILENAME, &plot_name,
         "What svg and png show: wave (default), db, spectrum or spectrogram", "KIND"},
        {"wav-encoding", 0, 0, G_OPTION_ARG_FILENAME, &encoding_name,
         "float (default), double, pcm16 or pcm24", "E"},
        G_OPTION_ENTRY_NULL};
    g_autoptr(Options) options = options_parse(
        command, argc, argv,
        OPTIONS_PROGRAM | OPTIONS_RUN | OPTIONS_OUTPUT | OPTIONS_SECONDS | OPTIONS_DENY, own);
    if (!options) {
        return STATUS_USAGE;
    }
    int format = options_format(options, FORMATS);
    int encoding = encoding_name
                       ? parse_choice(options->context, "--wav-encoding", encoding_name, ENCODINGS)
                       : 0;
    int plot = plot_name ? parse_choice(options->context, "--plot", plot_name, PLOTS) : 0;
    if (plot_name && format >= 0 && WRITERS[format] != &SVG_WRITER) {
        report_usage(options->context, "--plot needs -o FILE.svg or FILE.png, or such a --format");
    }
    const Program *program =
        context_failed(options->context) ? NULL : options_load_program(options);
    bool has_denied = false;
    if (program) {
        if (program->language == LANGUAGE_MMM) {
            drop_advice(options);
        }
        g_autoptr(Arena) arena = arena_new();
        Sheet sheet = {.arena = arena,
                       .program = program,
                       .signals = watched_signals(arena, program, watched),
                       .encoding = (WavEncoding)encoding,
                       .plot = (PlotKind)plot,
                       .is_png = g_str_equal(FORMATS[format], "png"),
                       .is_in_seconds =
                           options->length.unit == LENGTH_SECONDS || options->audio_rate};
        if (sheet.signals) {
            has_denied = evaluate(&sheet, options, plot ? &ANALYSIS_WRITER : WRITERS[format]);
        }
    }
    Status status = finish(options->context);
    return status == STATUS_OK && has_denied ? STATUS_FINDING : status;
}

const Command eval_command = {
    "eval", "PROG",
    "print, plot or record the output signals, as table, csv, json, summary, wav, svg or png",
    "  mrsem eval -e 'y = y@1 + I0; output y;' --input ramp --ticks 8\n"
    "  mrsem eval haar.sig --input noise --ticks 32 -o haar.svg\n"
    "  mrsem eval reverb.dsp --input dry.wav --set Wet=0.5 --seconds 10 -o wet.wav\n"
    "  mrsem eval synth.dsp --press 64 --watch envelope --format csv\n",
    run};
