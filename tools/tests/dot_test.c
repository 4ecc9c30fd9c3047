#include "proofs-tests/unit/support.h"

#include <graphviz/cgraph.h>

static void close_graph(void *graph) {
    agclose(graph);
}

// What Graphviz reads in the command's output.
static Agraph_t *parsed(Outcome outcome) {
    ck_assert_msg(outcome.status == 0, "%s", outcome.err);
    Agraph_t *graph = agmemread(outcome.out);
    ck_assert_ptr_nonnull(graph);
    return arena_own(test_arena(), graph, close_graph);
}

static Agnode_t *labelled(Agraph_t *graph, const char *text) {
    Agnode_t *node = agfstnode(graph);
    while (node && !strstr(agget(node, "label"), text)) {
        node = agnxtnode(graph, node);
    }
    ck_assert_msg(node, "no node says `%s`", text);
    return node;
}

START_TEST(nodes_show_operator_type_and_rate) {
    Agraph_t *graph =
        parsed(MRSEM("dot", "-e", "input x : int[0, 7]; output vectorize(x + 1, 2);"));
    ck_assert_int_eq(agnnodes(graph), 4);
    Agnode_t *sum = labelled(graph, "a + 1");
    Agnode_t *vector = labelled(graph, "vectorize(a, 2)");
    assert_contains(agget(sum, "label"), "int[1,8]");
    assert_contains(agget(sum, "label"), "rate 2");
    assert_contains(agget(vector, "label"), "[2]int[0,8]");
    ck_assert_str_ne(agget(sum, "fillcolor"), agget(vector, "fillcolor"));
    assert_contains(agget(graph, "label"), agget(vector, "fillcolor"));
    ck_assert_str_ne(agget(agfstout(graph, sum), "penwidth"),
                     agget(agfstout(graph, vector), "penwidth"));
}

START_TEST(clocks_are_nested_clusters) {
    Agraph_t *graph = parsed(MRSEM("dot", "corpus/examples/nested_ondemand.dsp"));
    Agraph_t *outer = agfstsubg(graph);
    Agraph_t *inner = agfstsubg(outer);
    ck_assert(g_str_has_prefix(agnameof(inner), "cluster"));
    ck_assert(agsubnode(inner, labelled(graph, "total"), 0));
    ck_assert(agsubnode(outer, labelled(graph, "count"), 0));
    ck_assert(!agsubnode(inner, labelled(graph, "count"), 0));
    ck_assert(!agsubnode(outer, labelled(graph, "input 0"), 0));
}

START_TEST(feedback_and_hazards_stand_out) {
    Agraph_t *graph = parsed(MRSEM("dot", "-e", "y = y@2 + 1 / I0 + 1 % 0; output y;"));
    Agedge_t *edge = agedge(graph, labelled(graph, "a @ 2"), labelled(graph, "<B>y</B>"), NULL, 0);
    ck_assert_str_eq(agget(edge, "class"), "feedback");
    ck_assert_str_eq(agget(edge, "dir"), "back");
    assert_contains(agget(labelled(graph, "1 / a"), "label"), "division-by-zero");
    assert_contains(agget(labelled(graph, "1 % 0"), "label"), "division-by-zero");
    ck_assert_str_ne(agget(labelled(graph, "1 / a"), "color"),
                     agget(labelled(graph, "a @ 2"), "color"));
}

START_TEST(a_part_can_be_cut_out) {
    const char *program = "wave = sin(cos(tan(I0))); output exp(wave), abs(I1);";
    ck_assert_int_eq(agnnodes(parsed(MRSEM("dot", "-e", program))), 9);
    ck_assert_int_eq(agnnodes(parsed(MRSEM("dot", "-e", program, "--signal", "out1"))), 3);
    ck_assert_int_eq(agnnodes(parsed(MRSEM("dot", "-e", program, "--depth", "0"))), 4);
    Agraph_t *graph = parsed(MRSEM("dot", "-e", program, "--signal", "wave", "--depth", "1"));
    ck_assert_int_eq(agnnodes(graph), 2);
    assert_contains(agget(labelled(graph, "cos"), "style"), "dotted");
    assert_reports(MRSEM("dot", "-e", program, "--signal", "wafe"), 2, "did you mean `wave`?");
    ck_assert_int_eq(MRSEM("dot", "-e", program, "--depth", "-1").status, 2);
}

START_TEST(labels_stay_text_in_pictures) {
    const char *program = "control g \"/<b>\\\\N &amp; \\\"];\" button; output g;";
    ck_assert_int_eq(agnnodes(parsed(MRSEM("dot", "-e", program))), 2);
    // Graphviz's plugins and the font libraries keep their memory to the end.
    g_setenv("LSAN_OPTIONS", "detect_leaks=0", TRUE);
    assert_contains(MRSEM("dot", "-e", program, "--format", "svg").out,
                    "/&lt;b&gt;\\N &amp;amp; &quot;];");
    ck_assert_int_eq(MRSEM("dot", "-e", program, "-o", test_path("g.png")).status, 0);
    ck_assert(g_str_has_prefix(file_contents(test_path("g.png")), "\x89PNG"));
}

START_TEST(a_long_layout_is_refused_with_advice) {
    const char *program = "process = seq(i, 5000, sin);";
    Outcome outcome = MRSEM("dot", "--language", "faust", "-e", program, "--format", "svg");
    assert_reports(outcome, 1, "error[limit]");
    assert_contains(outcome.err, "--depth");
    ck_assert_int_eq(agnnodes(parsed(MRSEM("dot", "--language", "faust", "-e", program))), 5002);
}
