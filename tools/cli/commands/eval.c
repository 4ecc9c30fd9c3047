#include "tools/cli/options.h"
#include "tools/eval/warnings.h"
#include "tools/eval/watch.h"
#include "tools/io/terminal.h"

#include <unistd.h>

enum { DEFAULT_TICKS = 16 };

static const char *const FORMATS[] = {"table", "csv", "json", "summary", "wav", "svg", NULL};
static const Writer *const WRITERS[] = {&TABLE_WRITER,   &CSV_WRITER, &JSON_WRITER,
                                        &SUMMARY_WRITER, &WAV_WRITER, &SVG_WRITER};
static const char *const ENCODINGS[] = {"float", "double", "pcm16", "pcm24", NULL};

static void set_span(Sheet *sheet, const Options *options) {
    sheet->from = options->from ? options->from : rational_new(sheet->arena);
    mpq_ptr until = rational_new(sheet->arena);
    time_of_tick(until, options->ticks < 0 ? DEFAULT_TICKS : options->ticks,
                 graph_tick_rate(sheet->program->graph));
    mpq_add(until, until, sheet->from);
    sheet->until = options->until ? options->until : until;
}

// The sample rate is that of the first input, unless a declared rate sets that input against it.
static mpq_srcptr audio_rate(Arena *arena, const Graph *graph, const Options *options) {
    bool of_input =
        graph->inputs->len && (options->audio_rate || !graph_input(graph, 0)->declared_rate);
    return of_input ? graph_node(graph, graph_input(graph, 0)->node)->rate
                    : rational_of(arena, 1, 1);
}

static void write_windows(const Sheet *sheet, Timeline *timeline, const Writer *writer,
                          void *state) {
    Context *context = sheet->program->context;
    FILE *stream = sheet->output->stream;
    Warnings *warnings = warnings_new(sheet);
    Progress progress = progress_start();
    // Rows that scroll by are their own progress.
    progress.enabled &= writer == &SUMMARY_WRITER || !isatty(fileno(stream));
    const Window *window = NULL;
    while (!context_failed(context) && !ferror(stream) && (window = timeline_next(timeline))) {
        writer->write(state, window);
        warnings_scan(warnings, window);
        if (context->diagnostics->len && !ferror(stream) && fflush(stream) == 0) {
            progress_clear(&progress);
            print_diagnostics(context, stderr);
        }
        progress_show(&progress, window->done, "%s", sheet->program->source->path);
    }
    progress_clear(&progress);
}

static void evaluate(Sheet *sheet, const Options *options, const Writer *writer) {
    Context *context = options->context;
    const Graph *graph = sheet->program->graph;
    set_span(sheet, options);
    sheet->audio_rate = audio_rate(sheet->arena, graph, options);
    if (options->audio_rate && options->ticks < 0 && !options->until) {
        report(context, SEVERITY_WARNING, "input", (Span){0},
               "only the first %d ticks of the audio are run; --ticks N asks for more",
               DEFAULT_TICKS);
    }
    Stimulus *stimulus = stimulus_open(sheet->arena, graph, &options->stimulus);
    Timeline *timeline = stimulus
                             ? timeline_open(sheet->arena, sheet->program, options->engine,
                                             stimulus, sheet->signals, sheet->from, sheet->until)
                             : NULL;
    sheet->output = timeline ? output_open(context, options->output) : NULL;
    arena_own(sheet->arena, sheet->output, (GDestroyNotify)output_close);
    void *state = sheet->output ? writer->open(sheet) : NULL;
    if (state) {
        write_windows(sheet, timeline, writer, state);
    }
    if (state && !context_failed(context) && writer->close) {
        writer->close(state);
    }
    if (state && !context_failed(context)) {
        output_commit(sheet->output);
    }
}

// The warnings of loading a .mmm program are about its style, which is for `check`.
static void drop_advice(Context *context) {
    for (guint i = context->diagnostics->len; i-- > 0;) {
        const Diagnostic *diagnostic = g_ptr_array_index(context->diagnostics, i);
        if (diagnostic->severity == SEVERITY_WARNING) {
            g_ptr_array_remove_index(context->diagnostics, i);
        }
    }
}

static Status run(const Command *command, int argc, char **argv) {
    g_auto(GStrv) watched = NULL;
    g_autofree char *encoding_name = NULL;
    const GOptionEntry own[] = {{"watch", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &watched,
                                 "Show this named signal too", "NAME"},
                                {"wav-encoding", 0, 0, G_OPTION_ARG_FILENAME, &encoding_name,
                                 "float (default), double, pcm16 or pcm24", "E"},
                                G_OPTION_ENTRY_NULL};
    g_autoptr(Options) options =
        options_parse(command, argc, argv, OPTIONS_PROGRAM | OPTIONS_RUN | OPTIONS_OUTPUT, own);
    if (!options) {
        return STATUS_USAGE;
    }
    int format = options_format(options, FORMATS);
    int encoding =
        encoding_name ? options_choice(options, "--wav-encoding", encoding_name, ENCODINGS) : 0;
    const Program *program = format < 0 || encoding < 0 ? NULL : options_load_program(options);
    if (program) {
        if (program->language == LANGUAGE_MMM) {
            drop_advice(options->context);
        }
        g_autoptr(Arena) arena = arena_new();
        Sheet sheet = {.arena = arena,
                       .program = program,
                       .signals = watched_signals(arena, program, watched),
                       .encoding = (WavEncoding)encoding};
        if (sheet.signals) {
            evaluate(&sheet, options, WRITERS[format]);
        }
    }
    return finish(options->context);
}

const Command eval_command = {
    "eval", "PROG",
    "print, plot or record the output signals, as table, csv, json, summary, wav or svg",
    "  mrsem eval -e 'y = y@1 + I0; output y;' --input ramp --ticks 8\n"
    "  mrsem eval haar.sig --input noise --ticks 32 -o haar.svg\n"
    "  mrsem eval reverb.dsp --input dry.wav --set Wet=0.5 --ticks 441000 -o wet.wav\n"
    "  mrsem eval synth.dsp --press 64 --watch envelope --format csv\n",
    run};
