#include "tools/check/assessment.h"

#include "tools/check/replay.h"
#include "tools/check/verify.h"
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

static const char **names_by_node(const Graph *graph) {
    const char **names = ARENA_NEW(graph->context->arena, const char *, graph->count);
    for (size_t i = graph->names->len; i-- > 0;) {
        names[graph_name(graph, i)->node] = graph_name(graph, i)->name;
    }
    for (size_t i = 0; i < graph->inputs->len; i++) {
        names[graph_input(graph, i)->node] = graph_input(graph, i)->name;
    }
    return names;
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
    assessment->hazards = findings->len;
    assessment->allowed = findings->len - unexcused->len;
    if (request->witness_seconds > 0) {
        find_witnesses(assessment, unexcused);
    }
}

static Standing assess_signals(Assessment *assessment) {
    const CheckRequest *request = assessment->request;
    assessment->claims = claims_of(assessment->context->arena, assessment->program->graph);
    assessment->memory = memory_need(&assessment->claims.typing);
    warn_of_memory(assessment->context, &assessment->memory);
    find_hazards(assessment);
    if (request->verifier) {
        assessment->verified =
            verify_claims(&assessment->claims, request->verifier, request->verify_ticks);
    }
    return context_failed(assessment->context) ? STANDING_REJECTED
           : assessment->witnessed             ? STANDING_WITNESSED
           : assessment->hazards               ? STANDING_OPEN
                                               : STANDING_TOTAL;
}

Assessment assess(Context *context, const CheckRequest *request, const char *path) {
    Assessment assessment = {.request = request, .path = path, .context = context};
    assessment.program =
        request->inline_text
            ? program_from_text(context, path, request->inline_text, request->language)
            : program_load(context, path, request->language);
    if (!assessment.program) {
        assessment.standing = STANDING_REJECTED;
        return assessment;
    }
    assessment.names = names_by_node(assessment.program->graph);
    if (assessment.program->why_no_signals) {
        assessment.standing = STANDING_NO_INTERVALS;
        warn_of_no_signals(assessment.program);
    } else {
        assessment.standing = assess_signals(&assessment);
    }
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
