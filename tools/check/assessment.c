#include "tools/check/assessment.h"

#include "semantics/faust/faust.h"
#include "tools/check/replay.h"
#include "tools/check/witness.h"
#include "typing/types.h"

const char *standing_name(Standing standing) {
    static const char *const NAMES[] = {"total", "no-intervals", "open", "witnessed", "rejected"};
    return NAMES[standing];
}

bool is_allowed(const CheckRequest *request, const Diagnostic *diagnostic) {
    return diagnostic->severity == SEVERITY_HAZARD &&
           g_strv_contains(request->allowed, diagnostic->code);
}

const char *signal_type(const Assessment *assessment, NodeId id) {
    const Typing *typing = &assessment->claims.typing;
    const Node *node = graph_node(assessment->program->graph, id);
    return type_text(assessment->context->arena, node,
                     typing->intervals ? shown_interval(typing, id) : interval_any(node->kind));
}

const char *signal_clock(const Assessment *assessment, NodeId id) {
    const Graph *graph = assessment->program->graph;
    NodeId clock = graph_node(graph, id)->clock;
    if (clock == BASE_CLOCK) {
        return NULL;
    }
    while (graph_node(graph, clock)->implicit && !assessment->names[clock]) {
        clock = graph_node(graph, clock)->operands[0];
    }
    if (assessment->names[clock]) {
        return assessment->names[clock];
    }
    Position at = span_position(origin_in_user_code(graph_node(graph, clock)->origin)->span);
    return arena_printf(assessment->context->arena, "the clock at %u:%u", at.line, at.column);
}

const char *widget_name(Widget widget) {
    static const char *const NAMES[] = {"slider", "button", "checkbox"};
    return NAMES[widget];
}

static void warn_of_no_signals(const Program *program) {
    const Diagnostic *why = program->why_no_signals;
    Diagnostic *warning =
        report(program->context, SEVERITY_WARNING, why->code, why->span,
               "there are no intervals, so hazards are not checked: %s", why->message);
    warning->notes = why->notes;
}

static void warn_of_memory(Context *context, const MemoryNeed *need) {
    double bytes = need->delay_bytes + need->table_bytes;
    if (bytes > (double)context_limit(context, LIMIT_MEMORY)) {
        report(context, SEVERITY_WARNING, error_code_name(ERROR_LIMIT), context_span(context),
               "delay lines and tables may need %.0f bytes, which is past the memory limit", bytes);
    }
}

static void find_witnesses(Assessment *assessment, const GArray *findings) {
    Context *context = assessment->context;
    const CheckRequest *request = assessment->request;
    search_witnesses(assessment->program, &assessment->claims.typing, findings,
                     replay_options(context->arena, &context->settings, request->language),
                     request->witness_seconds);
    for (size_t i = 0; i < findings->len; i++) {
        Diagnostic *diagnostic = g_array_index(findings, Finding, i).diagnostic;
        if (diagnostic->witness) {
            assessment->witnessed++;
            add_note(context, diagnostic, (Span){0}, "it happens in: %s",
                     replay_command(context->arena, assessment->path, request->inline_text,
                                    diagnostic->witness));
        }
    }
}

static void find_hazards(Assessment *assessment) {
    const CheckRequest *request = assessment->request;
    const GArray *findings = report_findings(&assessment->claims, assessment->names);
    GArray *unexcused = arena_array(assessment->context->arena, sizeof(Finding));
    for (size_t i = 0; i < findings->len; i++) {
        const Finding *finding = &g_array_index(findings, Finding, i);
        if (!is_allowed(request, finding->diagnostic)) {
            g_array_append_vals(unexcused, finding, 1);
        }
    }
    if (request->witness_seconds > 0) {
        find_witnesses(assessment, unexcused);
    }
}

static void assess_signals(Assessment *assessment) {
    const CheckRequest *request = assessment->request;
    assessment->claims = claims_of(assessment->context->arena, assessment->program->graph);
    assessment->memory = memory_need(&assessment->claims.typing);
    warn_of_memory(assessment->context, &assessment->memory);
    find_hazards(assessment);
    if (request->verifies) {
        assessment->verified = verify_claims(&assessment->claims, &request->verification);
    }
}

// The diagram is expanded again, since a program keeps only its signals; its warnings are known.
static void type_boxes(Assessment *assessment) {
    Context *context = assessment->context;
    g_autoptr(Arena) scratch = arena_new();
    guint reported = context->diagnostics->len;
    const Box *diagram = faust_diagram(context, scratch, assessment->program->source);
    if (diagram) {
        g_ptr_array_set_size(context->diagnostics, (gint)reported);
        BoxTyping typing = type_diagram(context, diagram, BOX_RULES_CORRECTED);
        assessment->boxes = arena_copy(context->arena, &typing, sizeof typing);
    }
}

static void assess_program(Assessment *assessment) {
    const Program *program = assessment->program;
    assessment->names = graph_names_by_node(assessment->context->arena, program->graph);
    if (program->why_no_signals) {
        warn_of_no_signals(program);
    } else {
        assess_signals(assessment);
    }
    if (assessment->request->types_boxes && program->language != LANGUAGE_FAUST) {
        report(assessment->context, SEVERITY_WARNING, error_code_name(ERROR_UNSUPPORTED),
               context_span(assessment->context), "only a Faust program has boxes to type");
    } else if (assessment->request->types_boxes && !context_failed(assessment->context)) {
        type_boxes(assessment);
    }
}

// A front end may have found some too.
static void count_hazards(Assessment *assessment) {
    const GPtrArray *diagnostics = assessment->context->diagnostics;
    for (size_t i = 0; i < diagnostics->len; i++) {
        const Diagnostic *diagnostic = diagnostics->pdata[i];
        assessment->hazards += diagnostic->severity == SEVERITY_HAZARD;
        assessment->allowed += is_allowed(assessment->request, diagnostic);
    }
}

static Standing standing_of(const Assessment *assessment) {
    if (!assessment->program || context_failed(assessment->context)) {
        return STANDING_REJECTED;
    }
    if (assessment->hazards) {
        return assessment->witnessed ? STANDING_WITNESSED : STANDING_OPEN;
    }
    return assessment->program->why_no_signals ? STANDING_NO_INTERVALS : STANDING_TOTAL;
}

Assessment assess(Context *context, const CheckRequest *request, const char *path) {
    Assessment assessment = {.request = request, .path = path, .context = context};
    assessment.program =
        request->inline_text
            ? program_from_text(context, path, request->inline_text, request->language)
            : program_load(context, path, request->language);
    if (assessment.program) {
        assess_program(&assessment);
    }
    count_hazards(&assessment);
    assessment.standing = standing_of(&assessment);
    return assessment;
}

void tally_add(Tally *tally, const Assessment *assessment) {
    tally->programs++;
    tally->standings[assessment->standing]++;
    tally->hazards += assessment->hazards;
    tally->witnessed += assessment->witnessed;
    tally->verified += assessment->verified;
    tally->memory.delay_lines += assessment->memory.delay_lines;
    tally->memory.variable_lines += assessment->memory.variable_lines;
    tally->memory.unbounded_lines += assessment->memory.unbounded_lines;
}
