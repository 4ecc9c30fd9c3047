#include "interp/explain/derivation.h"

#include "semantics/base/number_text.h"
#include "semantics/base/quoting.h"
#include "semantics/signal/traversal.h"

#include <string.h>

enum { MOST_SHOWN_NUMBERS = 8, MOST_LINES = 2000, MOST_STEPS_BACK = 100000, MOST_SHOWN_STEPS = 6 };

static const char *place_text(Arena *arena, const Node *node) {
    const Origin *own = origin_in_user_code(node->origin);
    if (!own->span.source) {
        return "";
    }
    Position position = span_position(own->span);
    const char *text =
        arena_printf(arena, "%s:%u:%u", own->span.source->path, position.line, position.column);
    if (own != node->origin && node->origin->span.source) {
        g_autofree char *library = g_path_get_basename(node->origin->span.source->path);
        text = arena_printf(arena, "%s, in %s:%u", text, library,
                            span_position(node->origin->span).line);
    }
    return one_line(arena, text, SIZE_MAX);
}

static const char *label_of(const Explanation *e, NodeId id) {
    const Node *node = graph_node(e->graph, id);
    return node->op == OP_CONTROL
               ? one_line(e->arena, graph_control(e->graph, (size_t)node->size)->path, SIZE_MAX)
           : e->names[id] ? e->names[id]
                          : arena_printf(e->arena, "`%s`", operator_of(node->op)->name);
}

// ---- Samples

static const char *time_text(const Explanation *e, SampleId sample) {
    const Node *node = graph_node(e->graph, sample.node);
    mpq_ptr time = rational_new(e->arena);
    time_of_tick(time, sample.tick, node->rate);
    return arena_printf(e->arena, "%s %s", node->clock == BASE_CLOCK ? "time" : "inner time",
                        rational_text(e->arena, time));
}

static const char *value_text(const Explanation *e, Sampler *sampler, SampleId sample) {
    const Shape *shape = graph_node(e->graph, sample.node)->shape;
    const double *values = sampler_at(sampler, sample);
    GString *text = g_string_assign(arena_string(e->arena), shape ? "[" : "");
    for (int64_t i = 0; i < MIN(shape_width(shape), MOST_SHOWN_NUMBERS); i++) {
        g_string_append_printf(text, "%s%s", i ? " " : "",
                               values            ? number_text(values[i]).text
                               : sample.tick < 0 ? "0"
                                                 : "?");
    }
    return g_string_append(text, !shape                                    ? ""
                                 : shape_width(shape) > MOST_SHOWN_NUMBERS ? " ...]"
                                                                           : "]")
        ->str;
}

static const char *reason_text(const Explanation *e, Sampler *sampler, SampleId sample,
                               const GArray *reads) {
    const Node *node = graph_node(e->graph, sample.node);
    const Operator *info = operator_of(node->op);
    const SampleId *read = (const SampleId *)(void *)reads->data;
    if (sample.tick < 0) {
        return "every signal is 0 before time 0";
    }
    if (node->op == OP_INPUT || node->op == OP_CONTROL || node->constancy == CONSTANCY_LITERAL) {
        return node->op == OP_INPUT     ? "an input"
               : node->op == OP_CONTROL ? "a control"
                                        : "a constant";
    }
    if (!op_is_numeric(node->op)) {
        const char *size = info->traits & SIZED
                               ? arena_printf(e->arena, ", n = %" G_GINT64_FORMAT, node->size)
                               : "";
        return arena_printf(e->arena, "%s: %s, at k = %" G_GINT64_FORMAT "%s", info->name,
                            info->meaning, sample.tick, size);
    }
    const char *first = value_text(e, sampler, read[0]);
    const char *last = value_text(e, sampler, read[reads->len - 1]);
    return node->arity == 1 ? arena_printf(e->arena, "%s(%s)", info->name, first)
           : infix_priority(node->op)
               ? arena_printf(e->arena, "%s %s %s", first, info->name, last)
               : arena_printf(e->arena, "%s(%s, %s)", info->name, first, last);
}

// A cast that nobody wrote is passed over, unless it changes the number.
static SampleId shown_sample(const Explanation *e, SampleId sample) {
    const Node *node = graph_node(e->graph, sample.node);
    return node->implicit && node->op == OP_FLOAT && !e->names[sample.node]
               ? (SampleId){node->operands[0], sample.tick}
               : sample;
}

// Returns what it reads.
static GArray *append_equation(const Explanation *e, Sampler *sampler, SampleId sample, int indent,
                               const char *remark) {
    const Node *node = graph_node(e->graph, sample.node);
    GArray *reads = arena_array(e->arena, sizeof(SampleId));
    if (sample.tick >= 0 && node->constancy != CONSTANCY_LITERAL) {
        sampler_reads(sampler, sample, reads);
    }
    g_string_append_printf(e->out, "%*s%s at %s = %s  (%s%s)  %s\n", 2 * indent, "",
                           label_of(e, sample.node), time_text(e, sample),
                           value_text(e, sampler, sample), reason_text(e, sampler, sample, reads),
                           remark, place_text(e->arena, node));
    return reads;
}

typedef struct {
    SampleId sample;
    int depth;
} Step;

static void append_tree(const Explanation *e, Sampler *sampler, SampleId root, int64_t depth) {
    GArray *pending = g_array_append_vals(arena_array(e->arena, sizeof(Step)), &(Step){root, 0}, 1);
    GHashTable *opened = arena_table(e->arena, g_str_hash, g_str_equal);
    bool is_cut = false;
    for (size_t lines = 0; pending->len && lines < MOST_LINES; lines++) {
        Step step = g_array_index(pending, Step, --pending->len);
        char *key =
            arena_printf(e->arena, "%u %" G_GINT64_FORMAT, step.sample.node, step.sample.tick);
        bool is_known = g_hash_table_contains(opened, key);
        const GArray *reads =
            append_equation(e, sampler, step.sample, step.depth, is_known ? ", as above" : "");
        for (guint i = is_known ? 0 : reads->len; i-- > 0;) {
            SampleId read = shown_sample(e, g_array_index(reads, SampleId, i));
            bool is_told = graph_node(e->graph, read.node)->op == OP_LITERAL && read.tick >= 0 &&
                           op_is_numeric(graph_node(e->graph, step.sample.node)->op);
            is_cut |= !is_told && step.depth >= depth;
            if (!is_told && step.depth < depth) {
                g_array_append_val(pending, ((Step){read, step.depth + 1}));
                g_hash_table_add(opened, key);
            }
        }
    }
    g_string_append(e->out, pending->len ? "(the rest is left out)\n"
                            : is_cut     ? "(--depth shows more)\n"
                                         : "");
}

static bool is_broken(const Explanation *e, Sampler *sampler, SampleId sample) {
    const double *values = sampler_at(sampler, sample);
    bool is = false;
    for (int64_t i = 0; values && i < shape_width(graph_node(e->graph, sample.node)->shape); i++) {
        is |= !isfinite(values[i]);
    }
    return is;
}

// A loop may have carried it for long, so each signal is followed to the start of its stretch of
// such samples.
static GArray *way_back(const Explanation *e, Sampler *sampler, SampleId sample) {
    GArray *way = arena_array(e->arena, sizeof(SampleId));
    GHashTable *seen = arena_table(e->arena, NULL, NULL);
    g_autoptr(GArray) reads = g_array_new(false, false, sizeof(SampleId));
    for (bool goes_on = true; goes_on && way->len < MOST_STEPS_BACK;) {
        bool is_on_loop = !g_hash_table_add(seen, GUINT_TO_POINTER(sample.node));
        while (is_on_loop && is_broken(e, sampler, (SampleId){sample.node, sample.tick - 1})) {
            sample.tick--;
        }
        g_array_append_val(way, sample);
        sampler_reads(sampler, sample, g_array_set_size(reads, 0));
        goes_on = false;
        for (guint i = 0; !goes_on && i < reads->len; i++) {
            goes_on = is_broken(e, sampler, g_array_index(reads, SampleId, i));
            sample = goes_on ? g_array_index(reads, SampleId, i) : sample;
        }
    }
    return way;
}

void explain_sample(const Explanation *e, Sampler *sampler, SampleId sample, int64_t depth) {
    append_tree(e, sampler, sample, depth);
    if (!is_broken(e, sampler, sample)) {
        return;
    }
    const GArray *way = way_back(e, sampler, sample);
    g_string_append(e->out, way->len > MOST_SHOWN_STEPS
                                ? "\nIt is not finite. The last steps back to its origin:\n"
                                : "\nIt is not finite. Back to its origin:\n");
    for (guint i = way->len - MIN(way->len, MOST_SHOWN_STEPS); i < way->len; i++) {
        append_equation(e, sampler, g_array_index(way, SampleId, i), 1,
                        i + 1 == way->len ? ", where it arises" : "");
    }
}

// ---- Rates

static bool declares_rate(const Graph *graph, NodeId id) {
    const Node *node = graph_node(graph, id);
    return node->op == OP_INPUT && graph_input(graph, (size_t)node->size)->declared_rate;
}

// Breadth first, both ways along the edges; a constant ties no rates together. Returns the nodes in
// that order, and sets the step from each towards the root.
static GArray *connected_to(const Explanation *e, NodeId root, NodeId *steps) {
    const Graph *graph = e->graph;
    Users users = graph_users(e->arena, graph);
    bool *is_seen = ARENA_NEW(e->arena, bool, graph->count);
    GArray *queue = g_array_append_vals(arena_array(e->arena, sizeof(NodeId)), &root, 1);
    is_seen[root] = true;
    for (guint next = 0; next < queue->len; next++) {
        NodeId id = g_array_index(queue, NodeId, next);
        const Node *node = graph_node(graph, id);
        for (size_t i = 0; i < node->arity + users.starts[id + 1] - users.starts[id]; i++) {
            NodeId other = i < node->arity ? node->operands[i]
                                           : users.nodes[users.starts[id] + i - node->arity];
            if (!is_seen[other] && !graph_node(graph, other)->in_generator &&
                !(node_is_constant(graph_node(graph, other)) && i < node->arity &&
                  node->rate == graph_node(graph, other)->rate)) {
                is_seen[other] = true;
                steps[other] = id;
                g_array_append_val(queue, other);
            }
        }
    }
    return queue;
}

static void append_way(const Explanation *e, NodeId from, NodeId root, const NodeId *steps) {
    for (NodeId id = from; id != root; id = steps[id]) {
        const Node *here = graph_node(e->graph, id);
        const Node *next = graph_node(e->graph, steps[id]);
        bool goes_forward = next->arity && next->operands[0] == id;
        const Node *change = goes_forward ? next : here;
        mpq_ptr factor = rational_new(e->arena);
        mpq_div(factor, change->rate, (goes_forward ? here : next)->rate);
        if (here->rate != next->rate) {
            g_string_append_printf(
                e->out, "  `%s` multiplies a rate by %s, so %s has rate %s  %s\n",
                operator_of(change->op)->name, rational_text(e->arena, factor),
                goes_forward ? "its result" : "its operand", rational_text(e->arena, next->rate),
                place_text(e->arena, change));
        }
    }
}

void explain_rate(const Explanation *e, NodeId id) {
    const Graph *graph = e->graph;
    NodeId *steps = ARENA_NEW(e->arena, NodeId, graph->count);
    const GArray *part = connected_to(e, id, steps);
    NodeId anchor = id;
    NodeId input = NO_NODE;
    for (guint i = 0; i < part->len && !declares_rate(graph, anchor); i++) {
        NodeId other = g_array_index(part, NodeId, i);
        anchor = declares_rate(graph, other) || mpq_cmp(graph_node(graph, other)->rate,
                                                        graph_node(graph, anchor)->rate) < 0
                     ? other
                     : anchor;
        input = input == NO_NODE && graph_node(graph, other)->op == OP_INPUT ? other : input;
    }
    const Node *node = graph_node(graph, anchor);
    g_string_append_printf(e->out, "%s has rate %s:\n", label_of(e, id),
                           rational_text(e->arena, graph_node(graph, id)->rate));
    g_string_append_printf(
        e->out,
        declares_rate(graph, anchor) ? "  %s is declared at rate %s  %s\n"
                                     : "  no rate is declared, so they are the least whole ones "
                                       "that fit, and the slowest signal, %s, has rate %s  %s\n",
        label_of(e, anchor), rational_text(e->arena, node->rate), place_text(e->arena, node));
    append_way(e, anchor, id, steps);
    if (!declares_rate(graph, anchor) && input != NO_NODE && input != anchor &&
        graph_node(graph, input)->rate != graph_node(graph, id)->rate) {
        g_string_append_printf(e->out, "  the input %s has rate %s, and from there:\n",
                               label_of(e, input),
                               rational_text(e->arena, graph_node(graph, input)->rate));
        append_way(e, input, id, steps);
    }
}
