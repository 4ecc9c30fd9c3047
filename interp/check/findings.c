#include "interp/check/findings.h"

#include "interp/check/causes.h"
#include "typing/types.h"

#include <inttypes.h>

enum {
    PATH_ENDS = 4,    // steps shown at each end of a long path
    MOST_PLACES = 4,  // of the user's, shown for one finding
    EXPLAINED = 1000, // findings that get a path, since one can be as long as the program
};

typedef struct {
    Context *context;
    const Typing *typing;
    Causes causes;
    const char *const *names; // by node
    const bool *is_harmful;   // by node: whether a NaN or an infinity there may reach an output
} Explainer;

// An int that the text uses as a float is shown as it was written.
static const char *typed(const Explainer *explainer, NodeId id) {
    const Node *node = typing_node(explainer->typing, id);
    id = node->implicit && node->op == OP_FLOAT ? node->operands[0] : id;
    Arena *arena = explainer->context->arena;
    Interval values = shown_interval(explainer->typing, id);
    const char *type = type_text(arena, typing_node(explainer->typing, id), values);
    return values.may_be_nan ? arena_printf(arena, "%s or NaN", type) : type;
}

static const char *operation_message(const Explainer *explainer, const Risk *risk,
                                     const char *type) {
    Arena *arena = explainer->context->arena;
    const Node *node = typing_node(explainer->typing, risk->node);
    const char *name = operator_of(node->op)->name;
    if (node->op == OP_POW) {
        return arena_printf(arena, "`^` may be undefined: the base is %s and the exponent %s", type,
                            typed(explainer, node->operands[1]));
    }
    switch (risk->hazard) {
    case HAZARD_DIVISION:
        return arena_printf(arena, "the divisor of `%s` may be 0: it is %s", name, type);
    case HAZARD_SHIFT:
        return arena_printf(arena, "the count of `%s` may be outside [0,31]: it is %s", name, type);
    case HAZARD_CAST:
        return arena_printf(arena, "a value %s may not fit an int: it is %s",
                            node->implicit ? "used as an int" : "given to `int`", type);
    default:
        return arena_printf(arena, "the argument of `%s` may be outside its domain: it is %s", name,
                            type);
    }
}

static const char *message_of(const Explainer *explainer, const Risk *risk) {
    Arena *arena = explainer->context->arena;
    const Node *node = typing_node(explainer->typing, risk->node);
    const char *type = typed(explainer, node->operands[risk->operand]);
    if (op_is_numeric(node->op)) {
        return operation_message(explainer, risk, type);
    }
    if (node->op == OP_DELAY) {
        return arena_printf(arena, "the delay %s: it is %s",
                            risk->is_unbounded ? "has no usable bound" : "may be negative", type);
    }
    const char *role = node->op == OP_INDEX                           ? "index"
                       : node->op == OP_RWTABLE && risk->operand == 1 ? "table's write index"
                                                                      : "table's read index";
    return arena_printf(arena, "the %s may be outside [0,%" PRId64 "]: it is %s", role,
                        index_limit(explainer->typing->graph, node) - 1, type);
}

static const char *step_text(const Explainer *explainer, NodeId id) {
    Arena *arena = explainer->context->arena;
    const Graph *graph = explainer->typing->graph;
    const Node *node = graph_node(graph, id);
    if (node_is_source(node)) {
        return arena_printf(arena, "%s %s", operator_of(node->op)->name,
                            node->op == OP_INPUT ? graph_input(graph, node->size)->name
                                                 : graph_control(graph, node->size)->path);
    }
    const char *name = explainer->names[id];
    return name ? name : arena_printf(arena, "`%s`", operator_of(node->op)->name);
}

static void note_path(const Explainer *explainer, Diagnostic *diagnostic, const GArray *path) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < path->len; i++) {
        NodeId id = g_array_index(path, NodeId, i);
        if (i < PATH_ENDS || i + PATH_ENDS >= path->len) {
            g_string_append_printf(text, "%s%s", i ? " <- " : "", step_text(explainer, id));
        } else if (i == PATH_ENDS) {
            g_string_append(text, " <- ...");
        }
    }
    if (path->len > 1) {
        add_note(explainer->context, diagnostic, (Span){0}, "its path: %s", text->str);
    }
}

static void note_loss(const Explainer *explainer, Diagnostic *diagnostic, NodeId operand) {
    NodeId loss = cause_of_loss(&explainer->causes, operand);
    const Node *node = typing_node(explainer->typing, loss);
    if (!is_unbounded(explainer->typing, loss) || node_is_source(node)) {
        return;
    }
    bool is_recursive = false;
    for (size_t i = 0; i < node->arity; i++) {
        is_recursive |= is_unbounded(explainer->typing, node->operands[i]);
    }
    if (is_recursive || loss != operand) {
        add_note(explainer->context, diagnostic, node->origin->span, "%s: %s is %s",
                 is_recursive ? "no bound was found for this recursion"
                              : "the bounds are lost here",
                 step_text(explainer, loss), typed(explainer, loss));
    }
}

static void note_source(const Explainer *explainer, Diagnostic *diagnostic, NodeId id) {
    const Node *node = typing_node(explainer->typing, id);
    if (node_is_source(node)) {
        bool lacks_range = node->op == OP_INPUT && is_unbounded(explainer->typing, id);
        add_note(explainer->context, diagnostic, origin_in_user_code(node->origin)->span,
                 "it depends on %s, which is %s%s", step_text(explainer, id), typed(explainer, id),
                 lacks_range ? "; --input-range=LO,HI assumes less" : "");
    }
}

// Of a power, the exponent is at fault when the base is a constant.
static NodeId culprit(const Typing *typing, const Risk *risk) {
    const Node *node = typing_node(typing, risk->node);
    bool is_exponent = node->op == OP_POW && interval_is_point(typing_operand(typing, node, 0));
    return node->operands[is_exponent ? 1 : risk->operand];
}

static void note_causes(const Explainer *explainer, Diagnostic *diagnostic, const Risk *risk) {
    g_autoptr(Arena) scratch = arena_new();
    NodeId operand = culprit(explainer->typing, risk);
    const GArray *path = cause_path(scratch, &explainer->causes, operand);
    note_path(explainer, diagnostic, path);
    note_loss(explainer, diagnostic, operand);
    note_source(explainer, diagnostic, g_array_index(path, NodeId, path->len - 1));
}

static const Risk *risk_at(const Finding *finding, size_t index) {
    return &g_array_index(finding->risks, Risk, index);
}

static const Origin *origin_at(const Explainer *explainer, const Finding *finding, size_t index) {
    return typing_node(explainer->typing, risk_at(finding, index)->node)->origin;
}

// A wrong int is as harmful as a NaN, and no interval shows how far it goes.
static bool is_harmful(const Explainer *explainer, const Finding *finding) {
    bool is_so = false;
    for (size_t i = 0; i < finding->risks->len; i++) {
        const Node *node = typing_node(explainer->typing, risk_at(finding, i)->node);
        is_so |= explainer->is_harmful[risk_at(finding, i)->node] || node->kind == KIND_INT ||
                 !op_is_numeric(node->op);
    }
    return is_so;
}

// The user's other lines that have the same cause.
static void note_other_places(const Explainer *explainer, const Finding *finding) {
    Span shown[MOST_PLACES] = {origin_in_user_code(origin_at(explainer, finding, 0))->span};
    for (size_t i = 1, count = 1; i < finding->risks->len && count < MOST_PLACES; i++) {
        Span span = origin_in_user_code(origin_at(explainer, finding, i))->span;
        bool is_new = true;
        for (size_t j = 0; j < count; j++) {
            is_new &= !same_place(shown[j], span);
        }
        if (is_new) {
            shown[count++] = span;
            add_note(explainer->context, finding->diagnostic, span,
                     "the same cause puts this at risk too");
        }
    }
}

static void report_finding(const Explainer *explainer, Finding *finding, bool with_causes) {
    Context *context = explainer->context;
    const Risk *risk = risk_at(finding, 0);
    const Origin *origin = origin_at(explainer, finding, 0);
    unsigned others = finding->risks->len - 1;
    bool are_here = true;
    for (size_t i = 1; i <= others; i++) {
        are_here &= same_place(origin->span, origin_at(explainer, finding, i)->span);
    }
    finding->diagnostic =
        report(context, SEVERITY_HAZARD, hazard_code(risk->hazard), origin->span, "%s%s",
               message_of(explainer, risk),
               others ? arena_printf(context->arena, " (and %u more %s)", others,
                                     are_here ? "like it here" : "with the same cause")
                      : "");
    note_origin(context, finding->diagnostic, origin);
    if (with_causes) {
        note_causes(explainer, finding->diagnostic, risk);
        note_other_places(explainer, finding);
    }
    if (!is_harmful(explainer, finding)) {
        add_note(context, finding->diagnostic, (Span){0},
                 "its result is clamped or dropped before any output, so it is probably harmless");
    }
}

static char *place_key(Arena *arena, const Graph *graph, const Risk *risk) {
    const Origin *origin = graph_node(graph, risk->node)->origin;
    Span user = origin_in_user_code(origin)->span;
    return arena_printf(arena, "%d %d %zu %p %u %u %p %u", risk->hazard, risk->is_unbounded,
                        risk->operand, (const void *)origin->span.source, origin->span.start,
                        origin->span.end, (const void *)user.source, user.start);
}

// Risks of one kind have one cause if their operands lose their bounds at one node, or if they are
// inside the library function that one line calls. An input with no range is no cause.
static char *cause_key(Arena *arena, const Explainer *explainer, const Risk *risk) {
    NodeId loss = cause_of_loss(&explainer->causes, culprit(explainer->typing, risk));
    const Origin *origin = typing_node(explainer->typing, risk->node)->origin;
    const Origin *user = origin_in_user_code(origin);
    if (is_unbounded(explainer->typing, loss) &&
        !node_is_source(typing_node(explainer->typing, loss))) {
        return arena_printf(arena, "%d %d lost at %u", risk->hazard, risk->is_unbounded, loss);
    }
    return user == origin
               ? NULL
               : arena_printf(arena, "%d %d called at %p %u", risk->hazard, risk->is_unbounded,
                              (const void *)user->span.source, user->span.start);
}

static GArray *fold_risks(Arena *scratch, const Explainer *explainer, const Claims *claims) {
    Arena *arena = explainer->context->arena;
    GArray *findings = arena_array(arena, sizeof(Finding));
    GHashTable *by_key = arena_table(scratch, g_str_hash, g_str_equal);
    for (size_t i = 0; i < claims->risks->len; i++) {
        const Risk *risk = &g_array_index(claims->risks, Risk, i);
        char *place = place_key(scratch, claims->typing.graph, risk);
        char *cause = i < EXPLAINED ? cause_key(scratch, explainer, risk) : NULL;
        Finding finding = {.risks = g_hash_table_lookup(by_key, place)};
        finding.risks =
            finding.risks || !cause ? finding.risks : g_hash_table_lookup(by_key, cause);
        if (!finding.risks) {
            finding.risks = arena_array(arena, sizeof(Risk));
            g_array_append_val(findings, finding);
        }
        g_hash_table_insert(by_key, place, finding.risks);
        g_hash_table_insert(by_key, cause ? cause : place, finding.risks);
        g_array_append_vals(finding.risks, risk, 1);
    }
    return findings;
}

static bool carries_harm(const Graph *graph G_GNUC_UNUSED, NodeId user,
                         size_t operand G_GNUC_UNUSED, const void *typing) {
    return !interval_is_finite(((const Typing *)typing)->intervals[user]);
}

static int harmful_first(const void *left, const void *right, void *explainer) {
    return is_harmful(explainer, right) - is_harmful(explainer, left);
}

GArray *report_findings(const Claims *claims, const char *const *names) {
    const Graph *graph = claims->typing.graph;
    if (claims->risks->len == 0) {
        return arena_array(graph->context->arena, sizeof(Finding));
    }
    g_autoptr(Arena) scratch = arena_new();
    Explainer explainer = {graph->context, &claims->typing, causes_new(scratch, &claims->typing),
                           names,
                           graph_cone(scratch, graph, output_nodes(scratch, graph),
                                      graph->outputs->len, carries_harm, &claims->typing)};
    GArray *findings = fold_risks(scratch, &explainer, claims);
    g_array_sort_with_data(findings, harmful_first, &explainer);
    for (size_t i = 0; i < findings->len; i++) {
        report_finding(&explainer, &g_array_index(findings, Finding, i), i < EXPLAINED);
    }
    return findings;
}
