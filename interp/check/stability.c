#include "interp/check/stability.h"

#include "interp/check/blow_up.h"
#include "interp/check/growth.h"
#include "interp/stimuli/replay.h"
#include "semantics/base/number_text.h"

const char *stability_name(Stability stability) {
    static const char *const NAMES[] = {"bounded", "stable", "open", "blows-up"};
    return NAMES[stability];
}

static const char *setting_text(Arena *arena, const Graph *graph, const double *setting) {
    enum { MOST_SHOWN = 4 };
    GString *text = arena_string(arena);
    size_t shown = 0;
    for (size_t i = 0; setting && i < graph->controls->len; i++) {
        if (!isnan(setting[i]) && shown++ < MOST_SHOWN) {
            g_string_append_printf(text, "%s%s = %.6g", shown > 1 ? ", " : " at ",
                                   graph_control(graph, i)->path, setting[i]);
        }
    }
    return shown > MOST_SHOWN ? arena_printf(arena, "%s, ...", text->str) : text->str;
}

static const char *loop_reason(Arena *arena, const Graph *graph, const Gap *gap) {
    const LinearLoop *loop = gap->loop;
    if (loop->obstacle != NO_NODE) {
        return arena_printf(
            arena, "this loop is not linear: it goes through `%s`, whose gain has no bound",
            operator_of(graph_node(graph, loop->obstacle)->op)->name);
    }
    if (gap->kind == GAP_COST) {
        return "this loop has too many delays or controls for the budget, which --witness raises";
    }
    const char *where = setting_text(arena, graph, gap->suspect);
    if (!loop->is_time_invariant) {
        return arena_printf(arena,
                            "a coefficient or a delay of this loop follows a signal, and its gain "
                            "was not shown to stay below 1%s",
                            where);
    }
    return arena_printf(arena, "this loop was not shown to keep its poles inside the unit circle%s",
                        where);
}

static const char *reason_of(Arena *arena, const Graph *graph, const StabilityProof *proof,
                             const Gap *gap) {
    const Node *node = graph_node(graph, gap->node);
    if (gap->kind == GAP_COST && proof->lacks_library) {
        return "the FLINT library is missing (Debian: apt install libflint-dev), so no loop can be "
               "proved";
    }
    return gap->loop            ? loop_reason(arena, graph, gap)
           : node->op == OP_TAN ? "this `tan` may reach a pole"
           : node->arity
               ? arena_printf(arena, "this `%s` may be undefined, or as near to that as one likes",
                              operator_of(node->op)->name)
               : "this may not be finite";
}

static StabilityFinding report_blow_up(Arena *scratch, const Graph *graph,
                                       const StabilityProof *proof, const BlowUp *found,
                                       const char *const *options) {
    Context *context = graph->context;
    const Origin *origin = graph_node(graph, found->gap->node)->origin;
    Diagnostic *warning = report(
        context, SEVERITY_WARNING, "blow-up", origin_in_user_code(origin)->span,
        "a feedback loop here blows up%s: out%zu %s within %" G_GINT64_FORMAT " ticks at %d Hz",
        setting_text(scratch, graph, found->setting), found->output,
        isfinite(found->value) ? "passes 1e12"
                               : arena_printf(scratch, "is %s", number_text(found->value).text),
        found->scenario.ticks, context->settings.sample_rate);
    if (origin != origin_in_user_code(origin)) {
        add_note(context, warning, origin->span, "the loop is this one%s%s",
                 origin->definition ? ", in " : "", origin->definition ? origin->definition : "");
    }
    Growth growth = growth_new(scratch, graph, proof->steady);
    growth_look_at(scratch, &growth, found->gap->loop);
    const char *edge = growth_edge_text(scratch, &growth, found->setting);
    if (found->gap->kind == GAP_NONE) {
        add_note(
            context, warning, (Span){0},
            "it is stable in exact arithmetic: rounding to single precision makes it unstable");
    }
    if (edge) {
        add_note(context, warning, (Span){0}, "%s", edge);
    }
    StimulusSpec spec = scenario_spec(context->arena, &found->scenario);
    warning->witness = witness_options(context->arena, options, &spec, found->scenario.ticks);
    return (StabilityFinding){STABILITY_BLOWS_UP, .warning = warning,
                              .stimulus = arena_copy(context->arena, &spec, sizeof spec)};
}

StabilityFinding find_stability(const Claims *claims, const char *const *options, double effort) {
    const Graph *graph = claims->typing.graph;
    if (outputs_are_bounded(&claims->typing)) {
        return (StabilityFinding){.stability = STABILITY_BOUNDED};
    }
    g_autoptr(Arena) arena = arena_new();
    StabilityProof proof = prove_stability(arena, graph, claims->risks, effort);
    const BlowUp *found = find_blow_up(arena, graph, &proof, effort);
    if (found) {
        return report_blow_up(arena, graph, &proof, found, options);
    }
    const Gap *gap = first_gap(&proof);
    if (!gap) {
        return (StabilityFinding){.stability = STABILITY_STABLE};
    }
    NodeId place = gap->loop && gap->loop->obstacle != NO_NODE ? gap->loop->obstacle : gap->node;
    return (StabilityFinding){
        STABILITY_OPEN,
        .reason = arena_strdup(graph->context->arena, reason_of(arena, graph, &proof, gap)),
        .origin = graph_node(graph, place)->origin};
}
