#include "semantics/base/number_text.h"
#include "tools/diff/reducing/faust_tokens.h"
#include "tools/diff/reducing/reduce.h"
#include "tools/diff/reports/option_words.h"
#include "tools/io/terminal.h"

#include <string.h>

// The most samples of an output that a case spells out.
enum { SHOWN_TICKS = 40 };

static void append_comment(GString *out, const char *label, const char *text) {
    g_string_append_printf(out, "// %s", label);
    append_printable(out, text, strcspn(text, "\n"));
    g_string_append_c(out, '\n');
}

static void append_run(Arena *arena, GString *out, const char *command, const GPtrArray *words) {
    append_comment(out, command, shell_words(arena, (const char *const *)words->pdata, words->len));
}

static void append_samples(GString *out, const Playback *playback, int64_t from) {
    for (size_t output = 0; output < playback->program->graph->outputs->len; output++) {
        g_string_append_printf(out, "// out%zu:", output);
        for (size_t i = (size_t)from; i < playback_numbers(playback, output); i++) {
            g_string_append_printf(out, " %s",
                                   number_text(playback->outputs[output].values[i]).text);
        }
        g_string_append_c(out, '\n');
    }
}

// The samples that lead up to the fault.
static void append_eval(Arena *arena, GString *out, DiffOptions options, const Case *failure) {
    g_autoptr(Context) context = context_new(&options.request.settings);
    const Program *program = program_from_text(context, "case.dsp", failure->text, LANGUAGE_FAUST);
    int64_t until = MIN(failure->ticks, MAX(failure->tick + 1, SHOWN_TICKS));
    int64_t from = MAX(until - SHOWN_TICKS, 0);
    Playback *playback = program ? playback_new(context->arena, program, &failure->stimulus, until,
                                                options.request.settings.sample_rate)
                                 : NULL;
    if (playback && program->graph->outputs->len &&
        playback_record(playback, options.request.engine)) {
        GPtrArray *words = arena_pointers(arena);
        options.request.from = from ? rational_of(arena, from, 1) : NULL;
        add_run_options(arena, &options, failure->config.precision, &failure->stimulus,
                        until - from, words);
        append_run(arena, out, "eval: ", words);
        append_samples(out, playback, from);
    }
}

const char *case_file_text(Arena *arena, const DiffOptions *options, const Case *failure,
                           const char *title) {
    DiffOptions own = *options;
    own.request.from = own.request.until = NULL;
    own.request.pairs = NULL;
    own.request.settings.sample_rate = failure->sample_rate;
    own.request.settings.precision = failure->config.precision;
    own.request.settings.process = failure->process ? failure->process : settings_default().process;
    own.request.settings.include_folders =
        imports_a_file(failure->text) ? own.request.settings.include_folders : NULL;

    g_autoptr(GString) out = g_string_new(NULL);
    append_comment(out, "", title);
    append_eval(arena, out, own, failure);
    GPtrArray *words = arena_pointers(arena);
    add_run_options(arena, &own, failure->config.precision, &failure->stimulus,
                    MAX(failure->ticks, 1), words);
    add_other_side_options(arena, &own, &failure->config, words);
    append_run(arena, out, "diff: ", words);
    append_comment(out, "verdict: ", verdict_name(failure->verdict));
    g_string_append(out, failure->text);
    return arena_strdup(arena, out->str);
}
