// A loop is written as a closed function of its state and of the signals that enter it:
//
//     loop = x, g : \(a_old, b_old, x, g).(a, b with { a = ...; b = ...; }) ~ (_, _);
//     a = loop : _, !;
//
// Naming x and g from inside would be shorter, but the compiler then expands them again in each
// loop, which takes exponential time when loops read one another.
#include "tools/export/faust_loops.h"

#include "semantics/signal/traversal.h"
#include "tools/export/expression.h"

// The words of Faust 2.54 to 2.88, and the names that an export defines, are no names for signals.
static bool is_reserved(const char *name) {
    static const char *const WORDS[] = {"process",
                                        "effect",
                                        "import",
                                        "component",
                                        "library",
                                        "environment",
                                        "declare",
                                        "with",
                                        "letrec",
                                        "where",
                                        "case",
                                        "seq",
                                        "par",
                                        "sum",
                                        "prod",
                                        "inputs",
                                        "outputs",
                                        "ffunction",
                                        "fconstant",
                                        "fvariable",
                                        "button",
                                        "checkbox",
                                        "vslider",
                                        "hslider",
                                        "nentry",
                                        "vgroup",
                                        "hgroup",
                                        "tgroup",
                                        "vbargraph",
                                        "hbargraph",
                                        "soundfile",
                                        "route",
                                        "enable",
                                        "assertbounds",
                                        "pow",
                                        "any",

                                        "latch",
                                        "ondemand",
                                        "upsampling",
                                        "downsampling",
                                        "minput",
                                        "singleprecision",
                                        "doubleprecision",
                                        "quadprecision",
                                        "fixedpointprecision",
                                        NULL};
    return g_strv_contains(WORDS, name) || operator_named(name) != OP_COUNT;
}

static bool closes_loop(const Graph *graph, NodeId id) {
    return graph_node(graph, id)->op == OP_MEM && graph_node(graph, id)->operands[0] >= id;
}

EquationList faust_equations(Arena *arena, const Graph *flat) {
    Components components = graph_components(arena, flat, NULL, NULL);
    bool *needs_name = ARENA_NEW(arena, bool, flat->count);
    for (NodeId id = 0; id < flat->count; id++) {
        const Node *node = graph_node(flat, id);
        for (size_t i = 0; i < node->arity; i++) {
            uint32_t loop = components.of_node[node->operands[i]];
            bool leaves_loop = components.is_loop[loop] && loop != components.of_node[id];
            needs_name[node->operands[i]] |= leaves_loop && !closes_loop(flat, node->operands[i]);
        }
    }
    for (size_t i = 0; i < flat->outputs->len; i++) {
        NodeId id = graph_output(flat, i)->node;
        needs_name[id] |= components.is_loop[components.of_node[id]] && !closes_loop(flat, id);
    }
    return equations_of(arena, flat, (Notation){is_reserved, needs_name, true});
}

typedef struct {
    EquationList *equations;
    const Graph *graph;
    GString *out;
    Components components;
    bool has_latch;
    bool *is_read_outside; // by node: of its loop
    uint32_t *entered;     // by node: 1 + the last loop that has it as a parameter

    // Of the loop being written.
    uint32_t loop;
    GArray *closings, *results, *entries, *locals; // of NodeId
    bool *is_result, *is_defined;                  // by node
} Writer;

static NodeId node_at(const GArray *nodes, size_t index) {
    return g_array_index(nodes, NodeId, index);
}

static void append_names(const Writer *writer, const GArray *nodes) {
    for (size_t i = 0; i < nodes->len; i++) {
        append_item_break(i, writer->out);
        g_string_append(writer->out, writer->equations->names[node_at(nodes, i)]);
    }
}

// A waveform of Faust has its size as a first output.
static void append_definition(const Writer *writer, NodeId id, int indent) {
    g_string_append_printf(writer->out, "%*s%s = ", indent, "", writer->equations->names[id]);
    append_expression(writer->equations, id, writer->out);
    g_string_append(writer->out,
                    graph_node(writer->graph, id)->op == OP_WAVEFORM ? " : !, _;\n" : ";\n");
}

static void find_entries(Writer *writer, const Node *node) {
    for (size_t i = 0; i < node->arity; i++) {
        NodeId id = node->operands[i];
        if (writer->components.of_node[id] == writer->loop) {
            continue;
        }
        if (!writer->equations->names[id]) {
            find_entries(writer, graph_node(writer->graph, id));
        } else if (writer->entered[id] != writer->loop + 1) {
            writer->entered[id] = writer->loop + 1;
            g_array_append_val(writer->entries, id);
        }
    }
}

static void add_result(Writer *writer, NodeId id) {
    writer->is_result[id] = true;
    g_array_append_val(writer->results, id);
}

// The results are what is fed back, in the order of `closings`, then the rest that is read outside.
static void survey_loop(Writer *writer, const NodeId *members, uint32_t count) {
    writer->closings->len = writer->results->len = writer->entries->len = writer->locals->len = 0;
    for (const NodeId *id = members; id < members + count; id++) {
        find_entries(writer, graph_node(writer->graph, *id));
        if (closes_loop(writer->graph, *id)) {
            g_array_append_val(writer->closings, *id);
            add_result(writer, graph_node(writer->graph, *id)->operands[0]);
        } else if (writer->equations->names[*id]) {
            g_array_append_val(writer->locals, *id);
        }
    }
    for (size_t i = 0; i < writer->locals->len; i++) {
        NodeId id = node_at(writer->locals, i);
        if (writer->is_read_outside[id] && !writer->is_result[id]) {
            add_result(writer, id);
        }
    }
}

static void append_body(const Writer *writer) {
    if (writer->locals->len == 1 && writer->results->len == 1) {
        append_expression(writer->equations, node_at(writer->locals, 0), writer->out);
        return;
    }
    append_names(writer, writer->results);
    if (writer->locals->len) {
        g_string_append(writer->out, " with {\n");
        for (size_t i = 0; i < writer->locals->len; i++) {
            append_definition(writer, node_at(writer->locals, i), 8);
        }
        g_string_append(writer->out, "    }");
    }
}

static void append_feedback(const Writer *writer) {
    if (writer->closings->len <= 2) {
        g_string_append(writer->out, writer->closings->len == 1 ? "_" : "(_, _)");
    } else {
        g_string_append_printf(writer->out, "par(i, %u, _)", writer->closings->len);
    }
}

// Inside, a closing `mem` is a parameter. Outside, it is written as it was.
static void append_recursion(Writer *writer) {
    const char **names = writer->equations->names;
    g_autoptr(GArray) unnamed = g_array_new(FALSE, FALSE, sizeof(NodeId));
    for (size_t i = 0; i < writer->closings->len; i++) {
        NodeId id = node_at(writer->closings, i);
        if (!names[id]) {
            g_autofree char *wanted = g_strconcat(names[node_at(writer->results, i)], "_old", NULL);
            names[id] = equations_new_name(writer->equations, wanted);
            g_array_append_val(unnamed, id);
        }
    }
    append_names(writer, writer->entries);
    g_string_append(writer->out, writer->entries->len ? " : \\(" : "\\(");
    append_names(writer, writer->closings);
    g_string_append(writer->out, writer->entries->len ? ", " : "");
    append_names(writer, writer->entries);
    g_string_append(writer->out, ").(");
    append_body(writer);
    g_string_append(writer->out, ") ~ ");
    append_feedback(writer);
    for (size_t i = 0; i < unnamed->len; i++) {
        names[node_at(unnamed, i)] = NULL;
    }
}

// What is read outside, and what a closing `mem` that is read outside delays.
static void append_results(Writer *writer, const char *loop) {
    for (guint i = 0; writer->results->len > 1 && i < writer->results->len; i++) {
        NodeId id = node_at(writer->results, i);
        bool is_delayed_outside =
            i < writer->closings->len && writer->is_read_outside[node_at(writer->closings, i)];
        if ((writer->is_read_outside[id] || is_delayed_outside) && !writer->is_defined[id]) {
            writer->is_defined[id] = true;
            g_string_append_printf(writer->out, "    %s = %s : route(%u, 1, %u, 1);\n",
                                   writer->equations->names[id], loop, writer->results->len, i + 1);
        }
    }
    for (size_t i = 0; i < writer->closings->len; i++) {
        NodeId id = node_at(writer->closings, i);
        if (writer->equations->names[id] && writer->is_read_outside[id] && !writer->is_result[id]) {
            append_definition(writer, id, 4);
        }
    }
}

// The loop y = select2(on, y', x), which an export of rates or clocks is full of.
static bool is_latch(const Writer *writer, const NodeId *members, uint32_t count) {
    const Node *node = graph_node(writer->graph, members[count - 1]);
    return count == 2 && node->op == OP_SELECT2 && node->operands[0] != members[0] &&
           node->operands[1] == members[0] && node->operands[2] != members[0];
}

static void append_latch(Writer *writer, NodeId id) {
    if (!writer->has_latch) {
        g_string_append(writer->out, "    latch = \\(old, on, x).(select2(on, old, x)) ~ _;\n");
        writer->has_latch = true;
    }
    const Node *node = graph_node(writer->graph, id);
    g_string_append_printf(writer->out, "    %s = latch(", writer->equations->names[id]);
    append_reference(writer->equations, node->operands[0], writer->out);
    g_string_append(writer->out, ", ");
    append_reference(writer->equations, node->operands[2], writer->out);
    g_string_append(writer->out, ");\n");
}

static void append_loop(Writer *writer) {
    const uint32_t *starts = &writer->components.starts[writer->loop];
    const NodeId *members = &writer->components.order[starts[0]];
    survey_loop(writer, members, starts[1] - starts[0]);
    const char *name = writer->results->len == 1
                           ? writer->equations->names[node_at(writer->results, 0)]
                           : equations_new_name(writer->equations, "loop");
    if (is_latch(writer, members, starts[1] - starts[0])) {
        append_latch(writer, members[1]);
    } else {
        g_string_append_printf(writer->out, "    %s = ", name);
        append_recursion(writer);
        g_string_append(writer->out, ";\n");
    }
    append_results(writer, name);
}

static void find_outside_reads(Writer *writer) {
    const uint32_t *loops = writer->components.of_node;
    for (NodeId id = 0; id < writer->graph->count; id++) {
        const Node *node = graph_node(writer->graph, id);
        for (size_t i = 0; i < node->arity; i++) {
            writer->is_read_outside[node->operands[i]] |= loops[node->operands[i]] != loops[id];
        }
    }
    for (size_t i = 0; i < writer->graph->outputs->len; i++) {
        writer->is_read_outside[graph_output(writer->graph, i)->node] = true;
    }
}

void append_definitions(EquationList *equations, GString *out) {
    Arena *arena = equations->arena;
    const Graph *graph = equations->graph;
    Writer writer = {.equations = equations,
                     .graph = graph,
                     .out = out,
                     .components = graph_components(arena, graph, NULL, NULL),
                     .is_read_outside = ARENA_NEW(arena, bool, graph->count),
                     .entered = ARENA_NEW(arena, uint32_t, graph->count),
                     .closings = arena_array(arena, sizeof(NodeId)),
                     .results = arena_array(arena, sizeof(NodeId)),
                     .entries = arena_array(arena, sizeof(NodeId)),
                     .locals = arena_array(arena, sizeof(NodeId)),
                     .is_result = ARENA_NEW(arena, bool, graph->count),
                     .is_defined = ARENA_NEW(arena, bool, graph->count)};
    find_outside_reads(&writer);
    for (; writer.loop < writer.components.count; writer.loop++) {
        NodeId first = writer.components.order[writer.components.starts[writer.loop]];
        if (writer.components.is_loop[writer.loop]) {
            append_loop(&writer);
        } else if (has_equation(equations, first)) {
            append_definition(&writer, first, 4);
        }
    }
}
