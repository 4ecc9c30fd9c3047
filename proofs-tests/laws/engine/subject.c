#include "proofs-tests/laws/engine/subject.h"

#include "interp/direct/direct.h"
#include "interp/pipeline.h"
#include "interp/recording.h"
#include "interp/stimuli/scenario.h"
#include "semantics/base/number_text.h"
#include "semantics/faust/faust.h"
#include "semantics/sig/sig.h"

#include <string.h>

enum { SAMPLES_SHOWN = 24 };

Context *trial_context(Trial *trial, const Settings *settings) {
    return context_in(trial->arena, settings);
}

const Settings *with_rates(Trial *trial, RateMode rates) {
    Settings settings = settings_default();
    settings.rates = rates;
    return ARENA_COPY(trial->arena, settings);
}

static Subject *read_text(Arena *arena, bool is_faust, const Settings *settings, const char *text) {
    Context *context = context_in(arena, settings);
    context->source = source_new(context->arena, "-e", text, strlen(text));
    Graph *raw = (is_faust ? faust_read : sig_read)(context, context->source);
    return ARENA_COPY(arena, (Subject){text, is_faust, context, raw});
}

static Subject *load(Arena *arena, bool is_faust, const Settings *settings, const char *text) {
    Subject *subject = read_text(arena, is_faust, settings, text);
    subject->graph = subject->graph ? elaborate(subject->graph) : NULL;
    return subject;
}

const Subject *load_sig_without_rates(Trial *trial, const char *text) {
    Subject *subject = read_text(trial->arena, false, with_rates(trial, RATES_STRICT), text);
    subject->graph = subject->graph && elaborate_types(subject->graph) ? subject->graph : NULL;
    return subject;
}

const Subject *load_sig(Trial *trial, const Settings *settings, const char *text) {
    return load(trial->arena, false, settings, text);
}

const Subject *load_faust(Trial *trial, const Settings *settings, const char *text) {
    return load(trial->arena, true, settings, text);
}

const Subject *load_fixed_sig(Trial *trial, const char *text) {
    if (!*trial->memo) {
        *trial->memo = arena_table(trial->lasting, g_str_hash, g_str_equal);
    }
    Subject *subject = g_hash_table_lookup(*trial->memo, text);
    if (!subject) {
        subject = load(trial->lasting, false, NULL, text);
        g_hash_table_insert(*trial->memo, (char *)text, subject);
    }
    return subject;
}

bool subject_refused_for(const Subject *subject, ErrorCode code) {
    const GPtrArray *diagnostics = subject->context->diagnostics;
    const Diagnostic *first = diagnostics->len ? diagnostics->pdata[0] : NULL;
    return !subject->graph && first && g_str_equal(first->code, error_code_name(code));
}

// A text that has the delay operator ' goes in double quotes. That is safe for the generated .sig
// programs, which have no ", $ or backslash, and no ! but in !=.
static void append_command(GString *out, const char *command, const Subject *subject) {
    const Settings *settings = &subject->context->settings;
    char quote = strchr(subject->text, '\'') ? '"' : '\'';
    g_string_append_printf(out, "mrsem %s%s -e %c%s%c", command,
                           subject->is_faust ? " --language faust" : "", quote, subject->text,
                           quote);
    g_string_append(out, settings->rates == RATES_STRICT ? " --rates strict" : "");
    g_string_append(out, settings->rates == RATES_COERCE ? " --rates coerce" : "");
    g_string_append(out,
                    settings->vectorize == VECTORIZE_LOOKAHEAD ? " --vectorize lookahead" : "");
    g_string_append(out, settings->precision == PRECISION_SINGLE ? " --precision single" : "");
}

static void show_errors(Trial *trial, const Context *context) {
    for (guint i = 0; i < context->diagnostics->len; i++) {
        const Diagnostic *diagnostic = context->diagnostics->pdata[i];
        trial_show(trial, "  %s[%s]: %s", severity_name(diagnostic->severity), diagnostic->code,
                   diagnostic->message);
    }
}

void show_check(Trial *trial, const Subject *subject) {
    if (trial->story) {
        append_command(trial->story, "check", subject);
        g_string_append_c(trial->story, '\n');
        show_errors(trial, subject->context);
    }
}

static const char *samples_spec(Arena *arena, Samples samples) {
    size_t count = samples.count;
    while (!samples.cycles && count > 0 && same_number(samples.values[count - 1], 0)) {
        count--;
    }
    return list_spec(arena, samples.values, count, samples.cycles);
}

void show_eval(Trial *trial, const Subject *subject, Setup setup, const char *options) {
    if (!trial->story) {
        return;
    }
    append_command(trial->story, "eval", subject);
    for (size_t i = 0; i < subject->graph->inputs->len; i++) {
        g_string_append_printf(trial->story, " --input %s",
                               samples_spec(trial->arena, setup.inputs[i]));
    }
    for (size_t i = 0; i < setup.change_count; i++) {
        const char *path = graph_control(subject->graph, setup.changes[i].control)->path;
        g_string_append_printf(trial->story, " --set %s",
                               change_spec(trial->arena, path, setup.changes[i]));
    }
    trial_show(trial, " --ticks %" G_GINT64_FORMAT "%s", setup.ticks, options);
}

void show_trace(Trial *trial, const char *name, Trace trace) {
    if (!trial->story) {
        return;
    }
    g_string_append_printf(trial->story, "  %s:", name);
    bool is_vector = trace.width > 1;
    for (size_t i = 0; i < MIN(trace.count, SAMPLES_SHOWN) * trace.width; i++) {
        g_string_append_printf(
            trial->story, " %s%s%s", is_vector && i % trace.width == 0 ? "[" : "",
            number_text(trace.values[i]).text, is_vector && (i + 1) % trace.width == 0 ? "]" : "");
    }
    g_string_append(trial->story, trace.count > SAMPLES_SHOWN ? " ...\n" : "\n");
}

bool subject_accepted(Trial *trial, const Subject *subject) {
    if (subject->graph) {
        return true;
    }
    show_check(trial, subject);
    return trial_derail(trial, "this well-formed program was refused");
}

bool subject_failed(Trial *trial, const Subject *subject) {
    show_errors(trial, subject->context);
    return trial_derail(trial, "the run failed");
}

NodeId subject_node(const Subject *subject, const char *name) {
    const Graph *graph = subject->graph;
    for (size_t i = 0; i < graph->inputs->len; i++) {
        if (g_str_equal(graph_input(graph, i)->name, name)) {
            return graph_input(graph, i)->node;
        }
    }
    for (size_t i = 0; i < graph->names->len; i++) {
        if (g_str_equal(graph_name(graph, i)->name, name)) {
            return graph_name(graph, i)->node;
        }
    }
    g_assert_not_reached();
}

double samples_at(Samples samples, size_t index) {
    index = samples.cycles && samples.count ? index % samples.count : index;
    return index < samples.count ? samples.values[index] : 0;
}

Run setup_run(Trial *trial, const Graph *graph, Setup setup) {
    Stimulus stimulus = {ARENA_NEW(trial->arena, InputFeed, graph->inputs->len), setup.changes,
                         setup.change_count};
    for (size_t i = 0; i < graph->inputs->len; i++) {
        Samples input = setup.inputs[i];
        stimulus.feeds[i] = (input.cycles ? feed_of_cycle : feed_of_samples)(
            trial->arena, input.values, input.count);
    }
    return run_of_outputs(trial->arena, graph,
                          arena_copy(trial->arena, &stimulus, sizeof stimulus));
}

const Trace *subject_run(Trial *trial, const Subject *subject, Setup setup) {
    if (!subject_accepted(trial, subject)) {
        return NULL;
    }
    const Graph *graph = subject->graph;
    show_eval(trial, subject, setup, "");
    Run run = setup_run(trial, graph, setup);
    const Block *blocks = record_run(trial->arena, direct_open, &run, setup.ticks);
    if (!blocks) {
        subject_failed(trial, subject);
        return NULL;
    }
    Trace *traces = ARENA_NEW(trial->arena, Trace, run.tap_count);
    for (size_t i = 0; i < run.tap_count; i++) {
        size_t width = shape_width(graph_node(graph, run.taps[i])->shape);
        traces[i] = (Trace){blocks[i].count, width, blocks[i].values, blocks[i].taints};
        show_trace(trial, graph_output(graph, i)->name, traces[i]);
    }
    return traces;
}

Samples samples_of_trace(Trace trace) {
    return (Samples){trace.values, trace.count, false};
}

Trace trace_of_samples(Samples samples) {
    return (Trace){samples.count, 1, samples.values, NULL};
}

Trace trace_from(Trace trace, size_t start) {
    start = MIN(start, trace.count);
    return (Trace){trace.count - start, trace.width, trace.values + start * trace.width, NULL};
}

bool traces_agree(Trace a, Trace b) {
    bool agree = a.width == b.width;
    for (size_t i = 0; agree && i < MIN(a.count, b.count) * a.width; i++) {
        agree = same_number(a.values[i], b.values[i]);
    }
    return agree;
}

bool traces_equal(Trace a, Trace b) {
    return a.count == b.count && traces_agree(a, b);
}

bool traces_all_equal(Trial *trial, const Trace *a, const Trace *b, size_t count) {
    bool equal = a && b;
    for (size_t i = 0; equal && i < count; i++) {
        trial->nontrivial |= trace_varies(a[i]);
        equal = traces_equal(a[i], b[i]);
    }
    return equal;
}

bool trace_within(Trace trace, Interval interval) {
    bool within = true;
    for (size_t i = 0; within && i < trace.count * trace.width; i++) {
        within = interval_contains(interval, trace.values[i]);
    }
    return within;
}

bool trace_varies(Trace trace) {
    for (size_t i = 1; i < trace.count * trace.width; i++) {
        if (!same_number(trace.values[i], trace.values[0])) {
            return true;
        }
    }
    return false;
}
