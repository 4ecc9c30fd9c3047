#include "tools/draw/diagram.h"

#include "semantics/base/number_text.h"
#include "semantics/sig/printing/equations.h"
#include "tools/draw/groups.h"
#include "tools/draw/labels.h"

#define FEEDBACK_COLOUR "#c2410c"
#define CLOCK_COLOUR "#6d28d9"
#define VECTOR_COLOUR "#1e3a8a"

// Graphviz recurses over clusters, so deeper clocks are drawn in the one that holds them.
enum { DEEPEST_CLUSTER = 32, MOST_LEGEND_RATES = 16 };

typedef enum { KEY_FEEDBACK, KEY_VECTOR, KEY_CLOCK, KEY_HAZARD, KEY_CUT, KEY_COUNT } Key;

typedef struct {
    Agraph_t *graph;
    int depth;
} Cluster;

typedef struct {
    Arena *arena;
    const View *view;
    Agraph_t *root;
    Agnode_t **nodes;    // by node
    Cluster *clusters;   // by clock
    GHashTable *frames;  // a Group to its cluster, or to its node if it is folded
    GPtrArray *rates;    // of mpq_t, the fastest first
    GHashTable *colours; // by rate
    bool uses_key[KEY_COUNT];
} Diagram;

// cgraph takes `char *` for strings that it only reads.
static void set(void *object, const char *name, const char *value) {
    agsafeset(object, (char *)name, (char *)value, "");
}

static void set_default(Agraph_t *root, int kind, const char *name, const char *value) {
    agattr(root, kind, (char *)name, (char *)value);
}

static void set_label(Diagram *diagram, void *object, const char *html) {
    char *label = agstrdup_html(diagram->root, (char *)html);
    set(object, "label", label);
    agstrfree(diagram->root, label);
}

static int compare_rates(const void *first, const void *second) {
    return mpq_cmp(*(const mpq_srcptr *)second, *(const mpq_srcptr *)first);
}

// After the palette, hues a golden angle apart.
static const char *colour_at(Arena *arena, size_t index) {
    static const char *const PALETTE[] = {"#dbeafe", "#fde68a", "#bbf7d0", "#fbcfe8",
                                          "#ddd6fe", "#fed7aa", "#a5f3fc", "#e5e5e5"};
    if (index < G_N_ELEMENTS(PALETTE)) {
        return PALETTE[index];
    }
    return arena_printf(arena, "0.%03zu 0.45 0.95", index * 382 % 1000);
}

static void assign_colours(Diagram *diagram) {
    for (NodeId id = 0; id < diagram->view->graph->count; id++) {
        void *rate = (void *)graph_node(diagram->view->graph, id)->rate;
        if (diagram->view->is_shown[id] && g_hash_table_add(diagram->colours, rate)) {
            g_ptr_array_add(diagram->rates, rate);
        }
    }
    g_ptr_array_sort(diagram->rates, compare_rates);
    for (size_t i = 0; i < diagram->rates->len; i++) {
        g_hash_table_insert(diagram->colours, diagram->rates->pdata[i],
                            (void *)colour_at(diagram->arena, i));
    }
}

static const char *clock_title(const Diagram *diagram, NodeId clock) {
    const View *view = diagram->view;
    NumberText value = number_text(view->intervals[clock].low);
    return arena_printf(diagram->arena, "on the clock <B>%s</B>",
                        view->is_folded[clock] ? value.text
                                               : view->names[shown_node(view->graph, clock)]);
}

static Cluster add_cluster(Diagram *diagram, Cluster outer, NodeId clock) {
    if (outer.depth == DEEPEST_CLUSTER) {
        return outer;
    }
    Agraph_t *cluster = agsubg(outer.graph, arena_printf(diagram->arena, "cluster_%u", clock), 1);
    set_label(diagram, cluster, clock_title(diagram, clock));
    set(cluster, "style", "rounded,dashed,filled");
    set(cluster, "color", CLOCK_COLOUR);
    set(cluster, "fontcolor", CLOCK_COLOUR);
    set(cluster, "fillcolor", outer.depth % 2 ? "#ede9fe" : "#f8f6ff");
    set(cluster, "labeljust", "l");
    return (Cluster){cluster, outer.depth + 1};
}

static Agraph_t *cluster_of(Diagram *diagram, NodeId clock) {
    g_autoptr(GArray) missing = g_array_new(FALSE, FALSE, sizeof(NodeId));
    for (; clock != BASE_CLOCK && !diagram->clusters[clock].graph;
         clock = graph_node(diagram->view->graph, clock)->clock) {
        g_array_append_val(missing, clock);
    }
    Cluster cluster = clock == BASE_CLOCK ? (Cluster){diagram->root, 0} : diagram->clusters[clock];
    while (missing->len) {
        clock = g_array_index(missing, NodeId, --missing->len);
        cluster = diagram->clusters[clock] = add_cluster(diagram, cluster, clock);
    }
    return cluster.graph;
}

static void *frame_of(Diagram *diagram, Group *group) {
    if (!group) {
        return diagram->root;
    }
    void *frame = g_hash_table_lookup(diagram->frames, group);
    if (frame) {
        return frame;
    }
    Agraph_t *outer = frame_of(diagram, group->outer);
    const char *name = label_text(diagram->arena, group->name);
    if (group->is_folded) {
        frame = agnode(outer, arena_printf(diagram->arena, "g%zu", group->number), 1);
        set_label(diagram, frame,
                  arena_printf(diagram->arena, "<B>%s</B><BR/>%zu operators", name, group->size));
        set(frame, "shape", "box3d");
        set(frame, "style", "filled");
        set(frame, "fillcolor", "#f1f5f9");
    } else {
        frame = agsubg(outer, arena_printf(diagram->arena, "cluster_g%zu", group->number), 1);
        set_label(diagram, frame, name);
        set(frame, "style", "rounded");
        set(frame, "color", "#94a3b8");
        set(frame, "labeljust", "l");
    }
    g_hash_table_insert(diagram->frames, group, frame);
    return frame;
}

static bool is_in_box(const View *view, NodeId id) {
    return view->groups[id] && view->groups[id]->is_folded;
}

static void add_node(Diagram *diagram, NodeId id) {
    const View *view = diagram->view;
    const Node *node = graph_node(view->graph, id);
    void *frame =
        view->groups[id] ? frame_of(diagram, view->groups[id]) : cluster_of(diagram, node->clock);
    Agnode_t *drawn =
        is_in_box(view, id) ? frame : agnode(frame, arena_printf(diagram->arena, "n%u", id), 1);
    diagram->nodes[id] = drawn;
    if (view->hazards[id]) {
        set(drawn, "color", HAZARD_COLOUR);
        set(drawn, "penwidth", "2.5");
        diagram->uses_key[KEY_HAZARD] = true;
    }
    if (is_in_box(view, id)) {
        return;
    }
    set_label(diagram, drawn, node_label(diagram->arena, view, id));
    set(drawn, "fillcolor", g_hash_table_lookup(diagram->colours, node->rate));
    if (node->op == OP_INPUT || node->op == OP_CONTROL) {
        set(drawn, "style", "filled");
    }
    if (node->shape) {
        set(drawn, "peripheries", "2");
    }
    if (view->is_cut[id]) {
        set(drawn, "style", "filled,rounded,dotted");
    }
    diagram->uses_key[KEY_CUT] |= view->is_cut[id];
}

// Feedback is laid out as a forward edge with its arrow turned round, which keeps a loop together
// and the rest of it running from left to right.
static Agedge_t *add_edge(Diagram *diagram, NodeId from, Agnode_t *to, bool is_feedback) {
    Agnode_t *ends[] = {diagram->nodes[from], to};
    Agedge_t *edge = agedge(diagram->root, ends[is_feedback], ends[!is_feedback], NULL, 1);
    if (graph_node(diagram->view->graph, from)->shape) {
        set(edge, "color", VECTOR_COLOUR);
        set(edge, "penwidth", "3");
        diagram->uses_key[KEY_VECTOR] = true;
    }
    return edge;
}

static void add_operand_edge(Diagram *diagram, NodeId id, size_t index) {
    const Node *node = graph_node(diagram->view->graph, id);
    bool is_feedback = node->operands[index] >= id;
    NodeId from = view_node(diagram->view, node->operands[index]);
    Agnode_t *ends[] = {diagram->nodes[from], diagram->nodes[id]};
    if ((is_in_box(diagram->view, id) || is_in_box(diagram->view, from)) &&
        (ends[0] == ends[1] ||
         agedge(diagram->root, ends[is_feedback], ends[!is_feedback], NULL, 0))) {
        return;
    }
    Agedge_t *edge = add_edge(diagram, from, diagram->nodes[id], is_feedback);
    char letter = edge_letter(diagram->view, node, index);
    if (operand_is_clock(node, index)) {
        set(edge, "color", CLOCK_COLOUR);
        set(edge, "style", "dashed");
        diagram->uses_key[KEY_CLOCK] = true;
    } else if (letter && !is_in_box(diagram->view, id)) {
        set(edge, is_feedback ? "taillabel" : "headlabel", (char[]){letter, '\0'});
    }
    if (is_feedback) {
        set(edge, "color", FEEDBACK_COLOUR);
        set(edge, "penwidth", node->shape ? "3" : "1.8");
        set(edge, "class", "feedback");
        set(edge, "dir", "back");
        diagram->uses_key[KEY_FEEDBACK] = true;
    }
}

static void add_output(Diagram *diagram, const NamedSignal *output) {
    Agnode_t *drawn = agnode(diagram->root, (char *)output->name, 1);
    set_label(diagram, drawn, arena_printf(diagram->arena, "<B>%s</B>", output->name));
    set(drawn, "shape", "plaintext");
    set(drawn, "style", "solid");
    set(drawn, "height", "0.2");
    add_edge(diagram, view_node(diagram->view, output->node), drawn, false);
}

static void append_rates(const Diagram *diagram, GString *out) {
    for (size_t i = 0; i < MIN(diagram->rates->len, MOST_LEGEND_RATES); i++) {
        mpq_srcptr rate = diagram->rates->pdata[i];
        g_string_append_printf(out, "<TD BORDER=\"1\" BGCOLOR=\"%s\">rate %s</TD>",
                               (const char *)g_hash_table_lookup(diagram->colours, rate),
                               label_text(diagram->arena, rational_text(diagram->arena, rate)));
    }
    g_string_append(out, diagram->rates->len > MOST_LEGEND_RATES ? "<TD>…</TD>" : "");
}

static void add_legend(Diagram *diagram) {
    static const char *const KEYS[KEY_COUNT] = {
        [KEY_FEEDBACK] = "<TD><FONT COLOR=\"" FEEDBACK_COLOUR "\">── feedback</FONT></TD>",
        [KEY_VECTOR] = "<TD><FONT COLOR=\"" VECTOR_COLOUR "\">━━ vector</FONT></TD>",
        [KEY_CLOCK] = "<TD><FONT COLOR=\"" CLOCK_COLOUR "\">- - - clock</FONT></TD>",
        [KEY_HAZARD] = "<TD BORDER=\"2\" COLOR=\"" HAZARD_COLOUR "\">hazard</TD>",
        [KEY_CUT] = "<TD BORDER=\"1\" STYLE=\"dotted\">operands left out</TD>"};
    g_autoptr(GString) legend =
        g_string_new("<TABLE BORDER=\"0\" CELLBORDER=\"0\" CELLSPACING=\"6\" "
                     "CELLPADDING=\"3\"><TR><TD>legend:</TD>");
    append_rates(diagram, legend);
    for (Key key = 0; key < KEY_COUNT; key++) {
        g_string_append(legend, diagram->uses_key[key] ? KEYS[key] : "");
    }
    g_string_append(legend, "</TR></TABLE>");
    set_label(diagram, diagram->root, legend->str);
}

static Agraph_t *open_root(void) {
    static const struct {
        int kind;
        const char *name, *value;
    } DEFAULTS[] = {{AGRAPH, "rankdir", "LR"},         {AGRAPH, "fontname", "Helvetica"},
                    {AGRAPH, "fontsize", "11"},        {AGRAPH, "nodesep", "0.22"},
                    {AGRAPH, "ranksep", "0.38"},       {AGRAPH, "pad", "0.15"},
                    {AGNODE, "shape", "box"},          {AGNODE, "style", "filled,rounded"},
                    {AGNODE, "fontname", "Helvetica"}, {AGNODE, "fontsize", "11"},
                    {AGNODE, "margin", "0.07,0.04"},   {AGNODE, "width", "0.4"},
                    {AGNODE, "color", "#555555"},      {AGEDGE, "fontname", "Helvetica"},
                    {AGEDGE, "fontsize", "9"},         {AGEDGE, "color", "#555555"},
                    {AGEDGE, "arrowsize", "0.7"},      {AGEDGE, "labeldistance", "1.3"},
                    {AGEDGE, "labelangle", "-35"}};
    Agraph_t *root = agopen("signals", Agdirected, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(DEFAULTS); i++) {
        set_default(root, DEFAULTS[i].kind, DEFAULTS[i].name, DEFAULTS[i].value);
    }
    return root;
}

static void add_edges(Diagram *diagram) {
    const View *view = diagram->view;
    for (NodeId id = 0; id < view->graph->count; id++) {
        const Node *node = graph_node(view->graph, id);
        for (size_t i = 0; view->is_shown[id] && i < node->arity; i++) {
            if (view_has_edge(view, node, i)) {
                add_operand_edge(diagram, id, i);
            }
        }
    }
}

Agraph_t *diagram_of(const View *view) {
    g_autoptr(Arena) arena = arena_new();
    const Graph *graph = view->graph;
    Diagram diagram = {.arena = arena,
                       .view = view,
                       .root = open_root(),
                       .nodes = ARENA_NEW(arena, Agnode_t *, graph->count),
                       .clusters = ARENA_NEW(arena, Cluster, graph->count),
                       .frames = arena_table(arena, NULL, NULL),
                       .rates = arena_pointers(arena),
                       .colours = arena_table(arena, NULL, NULL)};
    assign_colours(&diagram);
    for (NodeId id = 0; id < graph->count; id++) {
        if (view->is_shown[id]) {
            add_node(&diagram, id);
        }
    }
    add_edges(&diagram);
    for (size_t i = 0; i < graph->outputs->len; i++) {
        if (view->shows_output[i]) {
            add_output(&diagram, graph_output(graph, i));
        }
    }
    add_legend(&diagram);
    return diagram.root;
}
