#include "tools/check/report_json.h"

#include "semantics/sig/printing/signal_names.h"
#include "tools/io/json.h"

// JSON has no infinity.
static json_t *number(double value) {
    return isfinite(value) ? json_of_finite(value) : json_null();
}

static json_t *count(size_t value) {
    return json_integer((json_int_t)value);
}

static void add_signal(json_t *list, const Assessment *assessment, const char *name, NodeId id) {
    const Node *node = graph_node(assessment->program->graph, id);
    const char *clock = signal_clock(assessment, id);
    json_array_append_new(list, json_pack("{s:o, s:s, s:s, s:o*}", "name", json_of_text(name),
                                          "type", signal_type(assessment, id), "rate",
                                          rational_text(assessment->context->arena, node->rate),
                                          "clock", clock ? json_of_text(clock) : NULL));
}

static json_t *inputs_json(const Assessment *assessment, const Graph *graph) {
    json_t *list = json_array();
    for (size_t i = 0; graph && i < graph->inputs->len; i++) {
        add_signal(list, assessment, graph_input(graph, i)->name, graph_input(graph, i)->node);
    }
    return list;
}

static json_t *signals_json(const Assessment *assessment, const GArray *signals) {
    json_t *list = json_array();
    for (size_t i = 0; signals && i < signals->len; i++) {
        const NamedSignal *signal = &g_array_index(signals, NamedSignal, i);
        add_signal(list, assessment, signal->name, signal->node);
    }
    return list;
}

static json_t *controls_json(const Graph *graph) {
    json_t *list = json_array();
    for (size_t i = 0; graph && i < graph->controls->len; i++) {
        const Control *control = graph_control(graph, i);
        json_array_append_new(
            list, json_pack("{s:o, s:o, s:o, s:o, s:s}", "path", json_of_text(control->path),
                            "init", number(control->init), "min", number(control->min), "max",
                            number(control->max), "widget", widget_name(control->widget)));
    }
    return list;
}

static void set_place(json_t *object, const char *path, Position position) {
    json_object_set_new(object, "file", json_of_text(path));
    json_object_set_new(object, "line", count(position.line));
    json_object_set_new(object, "column", count(position.column));
}

static json_t *notes_json(const Note *note) {
    json_t *list = json_array();
    for (; note; note = note->next) {
        json_t *object = json_pack("{s:o}", "message", json_of_text(note->message));
        if (note->span.source) {
            set_place(object, note->span.source->path, span_position(note->span));
        }
        json_array_append_new(list, object);
    }
    return list;
}

// One that has no place of its own is about the whole file, and points at its start.
static json_t *diagnostic_json(const Assessment *assessment, const Diagnostic *diagnostic) {
    const Source *source = diagnostic->span.source;
    json_t *object =
        json_pack("{s:s, s:s, s:o}", "severity", severity_name(diagnostic->severity), "code",
                  diagnostic->code, "message", json_of_text(diagnostic->message));
    set_place(object, source ? source->path : assessment->path,
              source ? span_position(diagnostic->span) : (Position){1, 1});
    json_object_set_new(object, "notes", notes_json(diagnostic->notes));
    if (diagnostic->witness) {
        json_object_set_new(object, "witness",
                            json_of_words(diagnostic->witness, words_count(diagnostic->witness)));
    }
    if (is_allowed(assessment->request, diagnostic)) {
        json_object_set_new(object, "allowed", json_true());
    }
    return object;
}

static json_t *diagnostics_json(const Assessment *assessment) {
    const GPtrArray *diagnostics = assessment->context->diagnostics;
    json_t *list = json_array();
    for (size_t i = 0; i < diagnostics->len; i++) {
        json_array_append_new(list, diagnostic_json(assessment, diagnostics->pdata[i]));
    }
    return list;
}

static json_t *delay_lines_json(const MemoryNeed *need) {
    return json_pack("{s:o, s:o, s:o}", "count", count(need->delay_lines), "variable",
                     count(need->variable_lines), "unbounded", count(need->unbounded_lines));
}

static json_t *memory_json(const MemoryNeed *need) {
    json_t *lines = delay_lines_json(need);
    json_object_set_new(lines, "bytes", number(need->delay_bytes));
    return json_pack("{s:o, s:{s:o, s:o}}", "delay_lines", lines, "tables", "count",
                     count(need->tables), "bytes", number(need->table_bytes));
}

static json_t *impedance_json(Arena *arena, Impedance impedance) {
    json_t *list = json_array();
    for (size_t i = 0; i < impedance.count; i++) {
        json_array_append_new(list, json_of_text(rated_type_text(arena, &impedance.types[i])));
    }
    return list;
}

static json_t *boxes_json(Arena *arena, const BoxTyping *boxes) {
    return boxes->failure
               ? json_pack("{s:o}", "failure", json_of_text(box_typing_text(arena, boxes)))
               : json_pack("{s:o, s:o}", "inputs", impedance_json(arena, boxes->inputs), "outputs",
                           impedance_json(arena, boxes->outputs));
}

static void set_stability(json_t *object, const Assessment *assessment) {
    const StabilityFinding *finding = &assessment->stability;
    json_object_set_new(object, "stability", json_string(stability_name(finding->stability)));
    if (finding->reason) {
        json_t *note = json_pack("{s:o}", "message", json_of_text(finding->reason));
        Span span = finding->origin ? origin_in_user_code(finding->origin)->span : (Span){0};
        if (span.source) {
            set_place(note, span.source->path, span_position(span));
        }
        json_object_set_new(object, "stability_note", note);
    }
}

static json_t *outputs_json(const Assessment *assessment, const Graph *graph) {
    json_t *list = signals_json(assessment, graph ? graph->outputs : NULL);
    for (size_t i = 0; graph && i < graph->outputs->len; i++) {
        json_object_set_new(
            json_array_get(list, i), "may_be_nan",
            json_boolean(signal_may_be_nan(assessment, graph_output(graph, i)->node)));
    }
    return list;
}

json_t *assessment_json(const Assessment *assessment) {
    const Graph *graph = assessment->program ? assessment->program->graph : NULL;
    const CheckRequest *request = assessment->request;
    json_t *object = json_pack("{s:o, s:s, s:b, s:b}", "file", json_of_text(assessment->path),
                               "result", standing_name(assessment->standing), "well_typed",
                               graph != NULL, "total", assessment->standing == STANDING_TOTAL);
    json_object_set_new(object, "sample_rates",
                        json_of_ints(request->sample_rates, request->sample_rate_count));
    if (has_stability(assessment)) {
        set_stability(object, assessment);
    }
    json_object_set_new(object, "inputs", inputs_json(assessment, graph));
    json_object_set_new(object, "outputs", outputs_json(assessment, graph));
    json_object_set_new(object, "controls", controls_json(graph));
    if (request->lists_names) {
        json_object_set_new(
            object, "signals",
            signals_json(assessment,
                         graph ? named_signals(assessment->context->arena, graph) : NULL));
    }
    if (assessment->claims.risks) {
        json_object_set_new(object, "memory", memory_json(&assessment->memory));
    }
    if (assessment->boxes) {
        json_object_set_new(object, "boxes",
                            boxes_json(assessment->context->arena, assessment->boxes));
    }
    if (request->verifies) {
        json_object_set_new(object, "verified", count(assessment->verified));
    }
    json_object_set_new(object, "diagnostics", diagnostics_json(assessment));
    return object;
}

json_t *tally_json(const Tally *tally) {
    json_t *standings = json_object();
    for (Standing standing = 0; standing < STANDING_COUNT; standing++) {
        json_object_set_new(standings, standing_name(standing), count(tally->standings[standing]));
    }
    json_t *stabilities = json_object();
    for (Stability stability = 0; stability < STABILITY_COUNT; stability++) {
        json_object_set_new(stabilities, stability_name(stability),
                            count(tally->stabilities[stability]));
    }
    return json_pack("{s:o, s:o, s:o, s:o, s:o, s:o}", "programs", count(tally->programs),
                     "stability", stabilities, "results", standings, "hazards",
                     count(tally->hazards), "witnessed", count(tally->witnessed), "delay_lines",
                     delay_lines_json(&tally->memory));
}
