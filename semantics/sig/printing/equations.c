#include "semantics/sig/printing/equations.h"

#include "semantics/base/number_text.h"

#include <string.h>

enum { LINE_WIDTH = 76, LONGEST_NAME = 40, NAME_WIDTH = 5, BRIEF_WIDTH = 12 };

static bool is_hidden(const Node *node) {
    return node->implicit && (node->op == OP_INT || node->op == OP_FLOAT);
}

NodeId shown_node(const Graph *graph, NodeId id) {
    while (is_hidden(graph_node(graph, id))) {
        id = graph_node(graph, id)->operands[0];
    }
    return id;
}

bool has_equation(const EquationList *equations, NodeId id) {
    Op op = graph_node(equations->graph, id)->op;
    return equations->names[id] && op != OP_INPUT && op != OP_CONTROL;
}

// Runs of other characters become one underscore, and the name starts with a letter.
static const char *identifier_like(Arena *arena, const char *wanted) {
    g_autofree char *valid = g_utf8_make_valid(wanted, -1);
    g_autofree char *ascii = g_str_to_ascii(valid, "C");
    g_autoptr(GString) name = g_string_new(NULL);
    bool is_apart = false;
    for (const char *c = ascii; *c && name->len < LONGEST_NAME; c++) {
        if (g_ascii_isalnum(*c)) {
            g_string_append(name, is_apart && name->len ? "_" : "");
            g_string_append_c(name, *c);
        }
        is_apart = !g_ascii_isalnum(*c);
    }
    return arena_printf(arena, "%s%s", g_ascii_isalpha(name->str[0]) ? "" : "x", name->str);
}

static bool is_free(const EquationList *equations, const char *name) {
    return !g_hash_table_contains(equations->taken, name) && !equations->notation.is_reserved(name);
}

// The first free name among stem1, stem2... when there is no separator, else stem_2, stem_3...
static const char *numbered_name(EquationList *equations, const char *stem, const char *separator) {
    char *key = arena_printf(equations->arena, "%s%s ", stem, separator);
    guint number = GPOINTER_TO_UINT(g_hash_table_lookup(equations->taken, key));
    number = MAX(number, *separator ? 1 : 0);
    char *name = NULL;
    do {
        name = arena_printf(equations->arena, "%s%s%u", stem, separator, ++number);
    } while (!is_free(equations, name));
    g_hash_table_insert(equations->taken, key, GUINT_TO_POINTER(number));
    g_hash_table_add(equations->taken, name);
    return name;
}

const char *equations_new_name(EquationList *equations, const char *wanted) {
    const char *name = identifier_like(equations->arena, wanted);
    if (!is_free(equations, name)) {
        return numbered_name(equations, name, "_");
    }
    g_hash_table_add(equations->taken, (void *)name);
    return name;
}

static void count_uses(EquationList *equations) {
    const Graph *graph = equations->graph;
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        for (size_t i = 0; i < node->arity && !is_hidden(node); i++) {
            equations->uses[shown_operand(graph, node, i)]++;
        }
    }
    for (size_t i = 0; i < graph->outputs->len; i++) {
        equations->uses[shown_node(graph, graph_output(graph, i)->node)]++;
    }
}

static const char *last_label(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

// A control that serves at several rates has a node for each, and one name.
static void name_controls(EquationList *equations) {
    const Graph *graph = equations->graph;
    const char **names = ARENA_NEW(equations->arena, const char *, graph->controls->len);
    for (size_t i = graph->names->len; i-- > 0;) {
        const Node *node = graph_node(graph, graph_name(graph, i)->node);
        if (node->op == OP_CONTROL) {
            names[node->size] = graph_name(graph, i)->name;
        }
    }
    for (size_t i = 0; i < graph->controls->len; i++) {
        names[i] = equations_new_name(
            equations, names[i] ? names[i] : last_label(graph_control(graph, i)->path));
    }
    equations->control_names = names;
    for (NodeId id = 0; id < graph->count; id++) {
        if (graph_node(graph, id)->op == OP_CONTROL) {
            equations->names[id] = names[graph_node(graph, id)->size];
        }
    }
}

// Equal literals may be one node, so the name of one would mislead at the other uses.
static bool suits_name(const EquationList *equations, const NamedSignal *signal, NodeId id) {
    return graph_node(equations->graph, id)->op != OP_LITERAL ||
           (signal->kept && equations->uses[id] <= 1);
}

static void name_from_source(EquationList *equations) {
    const Graph *graph = equations->graph;
    for (size_t i = 0; i < graph->inputs->len; i++) {
        const Input *input = graph_input(graph, i);
        equations->names[input->node] = equations_new_name(equations, input->name);
    }
    name_controls(equations);
    for (size_t i = 0; i < graph->names->len; i++) {
        const NamedSignal *signal = graph_name(graph, i);
        NodeId id = shown_node(graph, signal->node);
        if (!equations->names[id] && suits_name(equations, signal, id)) {
            equations->names[id] = equations_new_name(equations, signal->name);
        }
    }
}

typedef struct {
    EquationList *equations;
    bool *is_named; // by node
    size_t *widths; // by node: about how many characters its expression takes
} Breaking;

static size_t width_in_place(const Breaking *breaking, NodeId id) {
    const char *name = breaking->equations->names[id];
    return name ? strlen(name) : breaking->is_named[id] ? NAME_WIDTH : breaking->widths[id];
}

static size_t own_width(const Node *node) {
    if (node->op == OP_LITERAL) {
        return strlen(number_text(node->value).text);
    }
    if (node->op == OP_MEM) {
        return 1;
    }
    size_t name = strlen(operator_of(node->op)->name);
    return name + (infix_priority(node->op) ? 3 : 2 * (size_t)node->arity);
}

// Names the widest operands until the rest fits on a line. The elements of a vector stay in it.
static void break_line(Breaking *breaking, NodeId id) {
    const Graph *graph = breaking->equations->graph;
    const Node *node = graph_node(graph, id);
    for (;;) {
        NodeId widest = NO_NODE;
        breaking->widths[id] = own_width(node);
        for (size_t i = 0; i < node->arity; i++) {
            NodeId operand = shown_operand(graph, node, i);
            breaking->widths[id] += width_in_place(breaking, operand);
            if (node->op == OP_VECTOR) {
                breaking->is_named[operand] |= breaking->widths[operand] > LINE_WIDTH / 2;
            } else if (!breaking->is_named[operand] && graph_node(graph, operand)->arity &&
                       (widest == NO_NODE ||
                        breaking->widths[operand] > breaking->widths[widest])) {
                widest = operand;
            }
        }
        if (breaking->widths[id] <= LINE_WIDTH || widest == NO_NODE) {
            return;
        }
        breaking->is_named[widest] = true;
    }
}

// `x'`, `v[0]`, `1 / 3` and `samplerate` say more than a name would.
static bool is_brief(const Breaking *breaking, NodeId id) {
    const Graph *graph = breaking->equations->graph;
    const Node *node = graph_node(graph, id);
    if (node->constancy == CONSTANCY_LITERAL && breaking->widths[id] <= BRIEF_WIDTH) {
        return true;
    }
    if (node->op == OP_MEM ||
        (node->op == OP_INDEX && graph_operand(graph, node, 1)->op == OP_LITERAL)) {
        return breaking->is_named[shown_operand(graph, node, 0)] &&
               !node_is_constant(graph_operand(graph, node, 0));
    }
    return node->arity == 0 && node->op != OP_WAVEFORM;
}

static bool *choose_equations(EquationList *equations, const bool *needs_name) {
    const Graph *graph = equations->graph;
    Breaking breaking = {equations, ARENA_NEW(equations->arena, bool, graph->count),
                         ARENA_NEW(equations->arena, size_t, graph->count)};
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        breaking.is_named[id] |= equations->names[id] != NULL;
        breaking.is_named[shown_node(graph, id)] |= needs_name && needs_name[id];
        if (is_hidden(node)) {
            continue;
        }
        for (size_t i = 0; i < node->arity; i++) {
            breaking.is_named[shown_operand(graph, node, i)] |= node->operands[i] >= id;
        }
        break_line(&breaking, id);
        breaking.is_named[id] |= equations->uses[id] > 1 && !is_brief(&breaking, id);
        breaking.is_named[id] |= node->op == OP_WAVEFORM;
    }
    return breaking.is_named;
}

// As in the papers: h for a clock and r for a recursion; k for a constant and s for the rest.
static const char **invented_stems(Arena *arena, const Graph *graph) {
    const char **stems = ARENA_NEW(arena, const char *, graph->count);
    for (NodeId id = 0; id < graph->count; id++) {
        stems[id] = node_is_constant(graph_node(graph, id)) ? "k" : "s";
    }
    for (NodeId id = 0; id < graph->count; id++) {
        const Node *node = graph_node(graph, id);
        for (size_t i = 0; i < node->arity; i++) {
            if (node->operands[i] >= id) {
                stems[shown_operand(graph, node, i)] = "r";
            }
        }
        if (node->clock != BASE_CLOCK) {
            stems[shown_node(graph, node->clock)] = "h";
        }
    }
    return stems;
}

// The definition that a node was written in says more than a letter.
static const char *invented_name(EquationList *equations, const Node *node, const char *stem) {
    const char *definition = node->origin->definition;
    return definition && *stem != 'h' &&
                   strcmp(definition, equations->graph->context->settings.process) != 0
               ? equations_new_name(equations, definition)
               : numbered_name(equations, stem, "");
}

EquationList equations_of(Arena *arena, const Graph *graph, Notation notation) {
    EquationList equations = {.arena = arena,
                              .graph = graph,
                              .names = ARENA_NEW(arena, const char *, graph->count),
                              .uses = ARENA_NEW(arena, uint32_t, graph->count),
                              .notation = notation,
                              .taken = arena_table(arena, g_str_hash, g_str_equal)};
    count_uses(&equations);
    name_from_source(&equations);
    const bool *is_named = choose_equations(&equations, notation.needs_name);
    const char **stems = invented_stems(arena, graph);
    for (NodeId id = 0; id < graph->count; id++) {
        if (is_named[id] && !equations.names[id]) {
            equations.names[id] = invented_name(&equations, graph_node(graph, id), stems[id]);
        }
    }
    return equations;
}
