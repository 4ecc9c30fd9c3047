#include "tools/check/report_text.h"

#include "semantics/sig/printing/signal_names.h"

#include "semantics/base/number_text.h"
#include "semantics/base/quoting.h"

#include <inttypes.h>
#include <string.h>

enum { COLUMNS = 4, WIDEST_ALIGNED = 72 };

typedef struct {
    const char *cells[COLUMNS];
} Row;

void append_findings(GString *out, const Assessment *assessment, bool colour) {
    const GPtrArray *diagnostics = assessment->context->diagnostics;
    for (size_t i = 0; i < diagnostics->len; i++) {
        if (!is_allowed(assessment->request, diagnostics->pdata[i])) {
            diagnostic_render(diagnostics->pdata[i], colour, out);
        }
    }
}

static int text_width(const char *text) {
    return (int)MIN(g_utf8_strlen(text, -1), WIDEST_ALIGNED);
}

static void append_rows(GString *out, const GArray *rows) {
    int widths[COLUMNS] = {0};
    for (size_t i = 0; i < (size_t)rows->len * COLUMNS; i++) {
        const char *cell = g_array_index(rows, Row, i / COLUMNS).cells[i % COLUMNS];
        widths[i % COLUMNS] = MAX(widths[i % COLUMNS], text_width(cell));
    }
    for (size_t i = 0; i < (size_t)rows->len * COLUMNS; i++) {
        const char *cell = g_array_index(rows, Row, i / COLUMNS).cells[i % COLUMNS];
        append_printable(out, cell, strlen(cell));
        if (i % COLUMNS == COLUMNS - 1) {
            g_string_append_c(out, '\n');
        } else {
            g_string_append_printf(out, "%*s", widths[i % COLUMNS] - text_width(cell) + 2, "");
        }
    }
}

static void add_signal(GArray *rows, const Assessment *assessment, const char *role,
                       const char *name, NodeId id) {
    Arena *arena = assessment->context->arena;
    const Node *node = graph_node(assessment->program->graph, id);
    const char *clock = signal_clock(assessment, id);
    bool may_be_nan = g_str_equal(role, "output") && signal_may_be_nan(assessment, id);
    const char *time =
        arena_printf(arena, "rate %s%s%s%s", rational_text(arena, node->rate), clock ? " on " : "",
                     clock ? clock : "", may_be_nan ? "  may be NaN" : "");
    g_array_append_val(rows, ((Row){{role, name, signal_type(assessment, id), time}}));
}

static void add_control(GArray *rows, Arena *arena, const Control *control) {
    const char *range = control->widget == WIDGET_SLIDER
                            ? arena_printf(arena, "[%s,%s]", number_text(control->min).text,
                                           number_text(control->max).text)
                            : widget_name(control->widget);
    const char *init = arena_printf(arena, "init %s", number_text(control->init).text);
    g_array_append_val(rows, ((Row){{"control", control->path, range, init}}));
}

static const char *bytes_text(Arena *arena, double bytes) {
    static const char *const UNITS[] = {"bytes", "KiB", "MiB", "GiB", "TiB"};
    size_t unit = 0;
    for (; bytes >= 1024 && unit + 1 < G_N_ELEMENTS(UNITS); unit++) {
        bytes /= 1024;
    }
    return arena_printf(arena, "%s %s", number_text(ceil(bytes * 10) / 10).text, UNITS[unit]);
}

static void append_memory(GString *out, Arena *arena, const MemoryNeed *need) {
    size_t bounded = need->delay_lines - need->unbounded_lines;
    if (need->delay_lines + need->tables == 0) {
        return;
    }
    g_string_append_printf(out, "memory: %s in %zu delay line%s",
                           bytes_text(arena, need->delay_bytes), bounded, plural(bounded));
    if (need->unbounded_lines) {
        g_string_append_printf(out, " and %zu more with no bound", need->unbounded_lines);
    }
    if (need->tables) {
        g_string_append_printf(out, ", %s in %zu table%s", bytes_text(arena, need->table_bytes),
                               need->tables, plural(need->tables));
    }
    g_string_append_c(out, '\n');
}

static const char *place_text(Arena *arena, const Origin *origin) {
    const Origin *own = origin ? origin_in_user_code(origin) : NULL;
    if (!own || !own->span.source) {
        return "";
    }
    Position at = span_position(own->span);
    bool is_inside = own != origin && origin->definition;
    return arena_printf(arena, "%s:%u:%u: %s%s%s", own->span.source->path, at.line, at.column,
                        is_inside ? "in " : "", is_inside ? origin->definition : "",
                        is_inside ? ", " : "");
}

static bool reads_sample_rate(const Assessment *assessment) {
    return graph_has_op(assessment->program->graph, OP_SAMPLE_RATE) ||
           (assessment->program->language == LANGUAGE_MMM &&
            strstr(assessment->program->source->text, "samplerate"));
}

static void append_stability(GString *out, const Assessment *assessment) {
    static const char *const MEANINGS[] = {
        "bounded: every output stays finite, however the controls move",
        "stable at every fixed setting of the controls, in exact arithmetic", "open: ", "blows up"};
    const CheckRequest *request = assessment->request;
    const StabilityFinding *finding = &assessment->stability;
    Arena *arena = assessment->context->arena;
    for (size_t i = 0; reads_sample_rate(assessment) && i < request->sample_rate_count; i++) {
        g_string_append_printf(out, "%s%d%s", i ? ", " : "sample rate: ", request->sample_rates[i],
                               i + 1 == request->sample_rate_count ? " Hz\n" : "");
    }
    const char *text =
        arena_printf(arena, "stability: %s%s%s", MEANINGS[finding->stability],
                     place_text(arena, finding->origin), finding->reason ? finding->reason : "");
    append_printable(out, text, strlen(text));
    g_string_append_c(out, '\n');
}

void append_signature(GString *out, const Assessment *assessment) {
    if (!assessment->program) {
        return;
    }
    const Graph *graph = assessment->program->graph;
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(Row));
    for (size_t i = 0; i < graph->inputs->len; i++) {
        add_signal(rows, assessment, "input", graph_input(graph, i)->name,
                   graph_input(graph, i)->node);
    }
    for (size_t i = 0; i < graph->controls->len; i++) {
        add_control(rows, assessment->context->arena, graph_control(graph, i));
    }
    const GArray *signals =
        assessment->request->lists_names ? named_signals(assessment->context->arena, graph) : NULL;
    for (size_t i = 0; signals && i < signals->len; i++) {
        const NamedSignal *signal = &g_array_index(signals, NamedSignal, i);
        add_signal(rows, assessment, "signal", signal->name, signal->node);
    }
    for (size_t i = 0; i < graph->outputs->len; i++) {
        add_signal(rows, assessment, "output", graph_output(graph, i)->name,
                   graph_output(graph, i)->node);
    }
    append_rows(out, rows);
    append_memory(out, assessment->context->arena, &assessment->memory);
    if (has_stability(assessment)) {
        append_stability(out, assessment);
    }
    if (assessment->boxes) {
        const char *impedances = box_typing_text(assessment->context->arena, assessment->boxes);
        g_string_append(out, "boxes: ");
        append_printable(out, impedances, strlen(impedances));
        g_string_append_c(out, '\n');
    }
}

static void append_hazard_counts(GString *out, const Assessment *assessment) {
    g_string_append_printf(out, "%zu hazard%s", assessment->hazards, plural(assessment->hazards));
    if (assessment->allowed) {
        g_string_append_printf(out, ", %zu allowed", assessment->allowed);
    }
    if (assessment->request->witness_seconds > 0) {
        g_string_append_printf(out, ", %zu witnessed, %zu open", assessment->witnessed,
                               assessment->hazards - assessment->allowed - assessment->witnessed);
    }
}

static void append_verified(GString *out, const char *before, uint64_t count, const char *after) {
    if (count) {
        g_string_append_printf(out, "%s%" PRIu64 " values compared with their types%s", before,
                               count, after);
    }
}

void append_standing(GString *out, const Assessment *assessment) {
    append_printable(out, assessment->path, strlen(assessment->path));
    g_string_append(out, ": ");
    if (assessment->standing == STANDING_OPEN || assessment->standing == STANDING_WITNESSED) {
        append_hazard_counts(out, assessment);
    } else {
        g_string_append(out, assessment->standing == STANDING_NO_INTERVALS
                                 ? "well typed, with no intervals"
                                 : standing_name(assessment->standing));
    }
    if (has_stability(assessment) && assessment->stability.stability == STABILITY_BLOWS_UP) {
        g_string_append(out, assessment->standing == STANDING_TOTAL ? ", but blows up"
                                                                    : ", and blows up");
    }
    append_verified(out, "; ", assessment->verified, "");
    g_string_append_c(out, '\n');
}

void append_tally(GString *out, const Tally *tally) {
    const MemoryNeed *memory = &tally->memory;
    const char *separator = ":";
    g_string_append_printf(out, "\n%zu program%s", tally->programs, plural(tally->programs));
    for (Standing standing = 0; standing < STANDING_COUNT; standing++) {
        if (tally->standings[standing]) {
            g_string_append_printf(out, "%s %zu %s", separator, tally->standings[standing],
                                   standing_name(standing));
            separator = ",";
        }
    }
    separator = "\nstability:";
    for (Stability stability = 0; stability < STABILITY_COUNT; stability++) {
        if (tally->stabilities[stability]) {
            g_string_append_printf(out, "%s %zu %s", separator, tally->stabilities[stability],
                                   stability_name(stability));
            separator = ",";
        }
    }
    g_string_append_printf(out, "\n%zu hazard%s: %zu witnessed\n", tally->hazards,
                           plural(tally->hazards), tally->witnessed);
    g_string_append_printf(out, "%zu delay line%s: %zu of variable length, %zu with no bound\n",
                           memory->delay_lines, plural(memory->delay_lines), memory->variable_lines,
                           memory->unbounded_lines);
    append_verified(out, "", tally->verified, "\n");
}
