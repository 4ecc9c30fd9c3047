#include "tools/draw/render.h"

#include "tools/draw/diagram.h"
#include "tools/draw/groups.h"

#include <graphviz/gvc.h>
#include <stdlib.h>
#include <string.h>

// Graphviz lays a graph out in columns, and an edge costs as much as a node in each that it
// crosses.
enum { MOST_PLACES = 20000, MOST_NODES = 4000, QUICK_PLACES = 1500 };

// Each node goes as near to its users as it can.
static size_t *columns_of(Arena *arena, const View *view) {
    size_t *columns = ARENA_NEW(arena, size_t, view->graph->count);
    for (NodeId id = view->graph->count; id-- > 0;) {
        const Node *node = graph_node(view->graph, id);
        for (size_t i = 0; view->is_shown[id] && i < node->arity; i++) {
            NodeId operand = view_node(view, node->operands[i]);
            if (view_has_edge(view, node, i) && operand < id) {
                columns[operand] = MAX(columns[operand], columns[id] + 1);
            }
        }
    }
    return columns;
}

static size_t count_places(const View *view) {
    g_autoptr(Arena) arena = arena_new();
    const size_t *columns = columns_of(arena, view);
    size_t places = view->node_count;
    for (NodeId id = 0; id < view->graph->count; id++) {
        const Node *node = graph_node(view->graph, id);
        bool is_drawn = view->is_shown[id] && !(view->groups[id] && view->groups[id]->is_folded);
        for (size_t i = 0; is_drawn && i < node->arity; i++) {
            size_t from = columns[view_node(view, node->operands[i])];
            if (view_has_edge(view, node, i)) {
                places += MAX(from, columns[id]) - MIN(from, columns[id]);
            }
        }
    }
    return places;
}

static void write_text(Agraph_t *diagram, GString *out) {
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    agwrite(diagram, stream);
    fclose(stream);
    g_string_append_len(out, text, (gssize)length);
    free(text);
}

static bool write_picture(Agraph_t *diagram, const char *format, GString *out) {
    GVC_t *graphviz = gvContext();
    char *bytes = NULL;
    GRAPHVIZ_LENGTH length = 0;
    bool is_laid_out = gvLayout(graphviz, diagram, "dot") == 0;
    bool is_drawn = is_laid_out && gvRenderData(graphviz, diagram, format, &bytes, &length) == 0;
    g_string_append_len(out, bytes ? bytes : "", (gssize)length);
    gvFreeRenderData(bytes);
    gvFreeLayout(graphviz, diagram);
    agclose(diagram);
    gvFreeContext(graphviz);
    return is_drawn && length > 0;
}

static Agraph_t *diagram_to_lay_out(const View *view, const char *format, size_t places) {
    Agraph_t *diagram = diagram_of(view);
    if (places > QUICK_PLACES) {
        agsafeset(diagram, "nslimit", "2", "");
        agsafeset(diagram, "mclimit", "0.3", "");
    }
    if (strcmp(format, "png") == 0) {
        // In inches: a larger picture is scaled down, or its pixels would fill the memory.
        agsafeset(diagram, "size", "100,100", "");
    }
    return diagram;
}

bool render_view(const View *view, const char *format, GString *out) {
    Context *context = view->graph->context;
    if (strcmp(format, "dot") == 0) {
        Agraph_t *diagram = diagram_of(view);
        write_text(diagram, out);
        agclose(diagram);
        return true;
    }
    size_t places = count_places(view);
    if (places > MOST_PLACES || view->node_count > MOST_NODES) {
        report_error(
            context, ERROR_LIMIT, context_span(context),
            "a picture of these %zu nodes would take too long to lay out; draw a part with "
            "`--signal NAME` and `--depth N`, fold it with `--fold 1`, or write it all as text "
            "with `--format dot`",
            view->node_count);
        return false;
    }
    return write_picture(diagram_to_lay_out(view, format, places), format, out) ||
           report_usage(context,
                        "Graphviz could not draw the graph as %s; are its plugins installed?",
                        format);
}
