#include "interp/check/assessment.h"

#include "interp/check/range_search.h"
#include "interp/check/witness.h"
#include "interp/stimuli/replay.h"
#include "interp/timeline/subnormals.h"
#include "semantics/faust/faust.h"
#include "semantics/signal/foreign.h"
#include "typing/types.h"

const char *standing_name(Standing standing) {
    static const char *const NAMES[] = {"total", "no-intervals", "open", "witnessed", "rejected"};
    return NAMES[standing];
}

bool is_allowed(const CheckRequest *request, const Diagnostic *diagnostic) {
    return diagnostic->severity == SEVERITY_HAZARD &&
           g_strv_contains(request->allowed, diagnostic->code);
}

bool has_stability(const Assessment *assessment) {
    return assessment->standing != STANDING_REJECTED;
}

bool signal_may_be_nan(const Assessment *assessment, NodeId id) {
    const Interval *intervals = assessment->claims.typing.intervals;
    return intervals ? intervals[id].may_be_nan
                     : graph_node(assessment->program->graph, id)->kind == KIND_FLOAT;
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

static void note_witness(const Assessment *assessment, Diagnostic *diagnostic) {
    Context *context = assessment->context;
    add_note(context, diagnostic, (Span){0}, "it happens in: %s",
             replay_command(context->arena, assessment->path, assessment->request->inline_text,
                            diagnostic->witness));
}

// Returns the options of `eval` for that rate.
static const char *const *tune_to(const Assessment *assessment, size_t rate) {
    Context *context = assessment->context;
    context->settings.sample_rate = assessment->request->sample_rates[rate];
    return replay_options(context->arena, &context->settings, assessment->request->language);
}

static void find_witnesses(Assessment *assessment, const GArray *findings) {
    const CheckRequest *request = assessment->request;
    for (size_t rate = 0; rate < request->sample_rate_count; rate++) {
        const char *const *options = tune_to(assessment, rate);
        search_witnesses(assessment->program, &assessment->claims.typing, findings, options,
                         request->witness_seconds / (double)request->sample_rate_count);
    }
    for (size_t i = 0; i < findings->len; i++) {
        Diagnostic *diagnostic = g_array_index(findings, Finding, i).diagnostic;
        if (diagnostic->witness) {
            assessment->witnessed++;
            note_witness(assessment, diagnostic);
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

static bool has_risk(const GArray *risks, Risk risk) {
    for (guint i = 0; i < risks->len; i++) {
        Risk known = g_array_index(risks, Risk, i);
        if (known.node == risk.node && known.operand == risk.operand &&
            known.is_unbounded == risk.is_unbounded) {
            return true;
        }
    }
    return false;
}

static void join_claims(Arena *arena, Claims *all, Claims more) {
    GArray *risks =
        arena_own(arena, g_array_copy((GArray *)all->risks), (GDestroyNotify)g_array_unref);
    Interval *joined = ARENA_NEW(arena, Interval, all->typing.graph->count);
    for (NodeId id = 0; id < all->typing.graph->count; id++) {
        joined[id] = interval_join(all->typing.intervals[id], more.typing.intervals[id]);
    }
    all->typing.intervals = joined;
    for (guint i = 0; i < more.risks->len; i++) {
        Risk risk = g_array_index(more.risks, Risk, i);
        if (!has_risk(all->risks, risk)) {
            g_array_append_val(risks, risk);
        }
    }
    all->risks = risks;
}

static double effort_of(const CheckRequest *request) {
    static const double EFFORT_IN_A_SECOND = 4;
    return CLAMP(EFFORT_IN_A_SECOND * request->witness_seconds, 1, 1e6);
}

static void assess_at_rate(Assessment *assessment, size_t rate) {
    const CheckRequest *request = assessment->request;
    const char *const *options = tune_to(assessment, rate);
    Claims claims = claims_of(assessment->context->arena, assessment->program->graph);
    if (request->only_hazards || context_is_stopped(assessment->context)) {
        assessment->stability = (StabilityFinding){STABILITY_OPEN, .reason = "it was not examined"};
    } else if (assessment->stability.stability != STABILITY_BLOWS_UP) {
        StabilityFinding finding = find_stability(&claims, options, effort_of(request));
        if (rate == 0 || finding.stability > assessment->stability.stability) {
            assessment->stability = finding;
        }
    }
    if (request->verifies) {
        assessment->verified += verify_claims(&claims, &request->verification);
    }
    if (rate == 0) {
        assessment->claims = claims;
    } else {
        join_claims(assessment->context->arena, &assessment->claims, claims);
    }
}

static void search_denied(Assessment *assessment) {
    const CheckRequest *request = assessment->request;
    const Typing *typing = &assessment->claims.typing;
    bool wants_denormal = g_strv_contains(request->denied, "denormal");
    bool wants_overflow = g_strv_contains(request->denied, "overflow") &&
                          assessment->stability.stability != STABILITY_BOUNDED;
    for (size_t rate = 0; rate < request->sample_rate_count; rate++) {
        const char *const *options = tune_to(assessment, rate);
        Diagnostic *warning = NULL;
        if (wants_denormal && (warning = search_denormal(typing, options, effort_of(request)))) {
            note_witness(assessment, warning);
            wants_denormal = false;
        }
        if (wants_overflow &&
            (warning = search_overflow(assessment->program, typing, assessment->stability.stimulus,
                                       options, effort_of(request)))) {
            note_witness(assessment, warning);
            wants_overflow = false;
        }
    }
}

static void warn_of_no_search(const Assessment *assessment) {
    static const char *const SEARCHED[] = {"denormal", "overflow", "blow-up"};
    const Program *program = assessment->program;
    const char *obstacle = why_no_float_signals(program);
    for (size_t i = 0; obstacle && i < G_N_ELEMENTS(SEARCHED); i++) {
        bool is_made = g_str_equal(SEARCHED[i], "blow-up") && !program->why_no_signals;
        if (!is_made && g_strv_contains(assessment->request->denied, SEARCHED[i])) {
            warn_unchecked(assessment->context, SEARCHED[i], obstacle);
        }
    }
}

static void warn_of_widgets(const Graph *graph) {
    for (size_t i = 0; i < graph->controls->len; i++) {
        const Control *control = graph_control(graph, i);
        if (control->flaw) {
            note_origin(graph->context,
                        report(graph->context, SEVERITY_WARNING, "widget", control->origin->span,
                               "%s %s", control->path, control->flaw),
                        control->origin);
        }
    }
}

static gboolean same_finding(const void *first, const void *second) {
    const Diagnostic *a = first, *b = second;
    return g_str_equal(a->code, b->code) && a->span.start == b->span.start;
}

// Whether what is found in `own` holds of `other`. A hazard of a macro is in no graph.
static bool stands_for(const Program *own, const Program *other) {
    bool does = !other->why_no_signals && programs_are_alike(own, other);
    for (guint i = 0; does && i < other->context->diagnostics->len; i++) {
        const Diagnostic *found = other->context->diagnostics->pdata[i];
        does =
            found->severity != SEVERITY_HAZARD ||
            g_ptr_array_find_with_equal_func(own->context->diagnostics, found, same_finding, NULL);
    }
    return does;
}

// The rate may decide whether a loop is causal, and a .mmm program or `highest` may build it in.
static bool reads_alike_at_all_rates(const Assessment *assessment) {
    const CheckRequest *request = assessment->request;
    const Program *program = assessment->program;
    for (size_t rate = 1; rate < request->sample_rate_count; rate++) {
        g_autoptr(Context) context = context_new(&assessment->context->settings);
        context->settings.sample_rate = request->sample_rates[rate];
        const Program *other = program_from_text(context, program->source->path,
                                                 program->source->text, program->language);
        if (!other || !stands_for(program, other)) {
            return report_usage(assessment->context,
                                "%s is %s at %d Hz; check it at one --sample-rate at a time",
                                assessment->path, other ? "another program" : "rejected",
                                request->sample_rates[rate]);
        }
    }
    return true;
}

static void assess_signals(Assessment *assessment) {
    if (!reads_alike_at_all_rates(assessment)) {
        return;
    }
    if (!assessment->request->only_hazards) {
        warn_of_widgets(assessment->program->graph);
    }
    for (size_t rate = 0; rate < assessment->request->sample_rate_count; rate++) {
        assess_at_rate(assessment, rate);
    }
    if (!check_deadline(assessment->context)) {
        tune_to(assessment, 0);
        return;
    }
    if (assessment->stability.warning) {
        note_witness(assessment, assessment->stability.warning);
    }
    assessment->memory = memory_need(&assessment->claims.typing);
    if (!assessment->request->only_hazards) {
        warn_of_memory(assessment->context, &assessment->memory);
    }
    find_hazards(assessment);
    if (!why_no_float_signals(assessment->program)) {
        search_denied(assessment);
    }
    tune_to(assessment, 0);
    // The searches drop the errors of their runs.
    if (!context_failed(assessment->context)) {
        check_foreign_calls(assessment->program->graph);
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
        assessment->stability =
            (StabilityFinding){STABILITY_OPEN, .reason = "the program has no signal graph"};
    } else {
        assess_signals(assessment);
    }
    warn_of_no_search(assessment);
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
        assessment->denied += diagnostic->severity == SEVERITY_WARNING &&
                              g_strv_contains(assessment->request->denied, diagnostic->code);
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

Assessment assess(Context *context, const CheckRequest *request, const char *path,
                  Program *program) {
    Assessment assessment = {
        .request = request, .path = path, .context = context, .program = program};
    if (assessment.program) {
        assess_program(&assessment);
    }
    if (!context_failed(context)) {
        check_deadline(context);
    }
    count_hazards(&assessment);
    assessment.standing = standing_of(&assessment);
    return assessment;
}

void tally_add(Tally *tally, const Assessment *assessment) {
    tally->programs++;
    tally->standings[assessment->standing]++;
    tally->stabilities[assessment->stability.stability] += has_stability(assessment);
    tally->hazards += assessment->hazards;
    tally->witnessed += assessment->witnessed;
    tally->verified += assessment->verified;
    tally->memory.delay_lines += assessment->memory.delay_lines;
    tally->memory.variable_lines += assessment->memory.variable_lines;
    tally->memory.unbounded_lines += assessment->memory.unbounded_lines;
}
