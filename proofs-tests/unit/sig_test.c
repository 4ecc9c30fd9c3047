#include "proofs-tests/unit/support.h"

static void refused(const char *text, const char *code, unsigned column, const char *message) {
    const Diagnostic *error = refusal_of(NULL, "a.sig", text);
    ck_assert_str_eq(error->code, code);
    assert_contains(error->message, message);
    ck_assert_msg(span_position(error->span).column == column, "%s: column %u", text,
                  span_position(error->span).column);
}

START_TEST(faults_of_syntax_have_a_place_and_a_cause) {
    refused("", "syntax", 1, "an `output` statement");
    refused("output 1", "syntax", 9, "expected `;`, found the end");
    refused("output (1;", "syntax", 10, "expected `)`");
    refused("output 1 $ 2;", "syntax", 10, "U+0024");
    refused("output 1.2.3;", "syntax", 8, "not a number");
    refused("output 1; /* open", "syntax", 11, "never closed");
    refused("output I0 ⊗ I1 ⊗;", "syntax", 17, "an expression");
    refused("output [];", "syntax", 9, "an expression");
    refused("x = 1; x = 2; output x;", "syntax", 8, "defined twice");
    refused("control c \"a\\q\" button; output c;", "syntax", 13, "escapes");
}

START_TEST(misspelt_names_get_a_suggestion) {
    refused("gain = 2; output gian;", "undefined-name", 18, "did you mean `gain`?");
    refused("output vectorise(I0, 2);", "undefined-name", 8, "did you mean `vectorize`?");
    refused("input x; output I0;", "undefined-name", 17, "`I0` is not defined");
}

START_TEST(a_wrong_arity_gives_both_counts) {
    refused("output up(I0);", "arity", 8, "takes 2 arguments, but has 1");
    refused("output sin();", "arity", 8, "takes 1 argument, but has 0");
}

START_TEST(sizes_and_ranges_are_constants) {
    refused("output up(I0, I1);", "type", 15, "must be a constant");
    refused("output up(I0, 0);", "type", 15, "at least 1, not 0");
    refused("output up(I0, 2.5);", "type", 15, "not 2.5");
    refused("output up(I0, 4294967298);", "limit", 15, "not 4294967298");
    refused("input x : int[3, 1]; output x;", "type", 18, "is empty");
    refused("input x rate 0; output x;", "rate", 14, "positive");
    const Graph *graph =
        accepted_program(NULL, "a.sig", "output v(I0, n); n = 2 * m; m = 3;")->graph;
    ck_assert_int_eq(shape_width(graph_node(graph, graph_output(graph, 0)->node)->shape), 6);
}

START_TEST(shapes_must_fit) {
    refused("output serialize(I0);", "type", 8, "needs a vector, but has a scalar");
    refused("output [1, [2, 3]];", "type", 8, "elements of one size");
    refused("x = vectorize(x', 1); output x;", "type", 5, "grows");
    refused("output [1, 2][[0, 1]];", "type", 14, "a scalar there");
}

START_TEST(a_rate_conflict_shows_both_rates_and_their_causes) {
    const Diagnostic *error = refusal_of(NULL, "a.sig", "output up(I0, 2) + down(I0, 3);");
    assert_contains(error->message, "at 6r and r");
    assert_contains(error->notes->message, "`down` divides the rate by 3");
    assert_contains(error->notes->next->message, "`up` multiplies the rate by 2");
    refused("input x rate 1, y rate 3/2; output x + y;", "rate", 38, "at 1 and 3/2");
}

START_TEST(loops_need_a_delay) {
    refused("x = x; output x;", "causality", 5, "`x` depends on itself");
    refused("x = x@0 + 1; output x;", "causality", 6, "can be 0");
    refused("x = rdtable(2, x', 0); output x;", "causality", 5, "its own contents");
    refused("unused = unused + 1; output 1;", "causality", 17, "`unused`");
}

START_TEST(keywords_and_functions_are_not_reserved) {
    const Graph *graph =
        accepted_program(NULL, "a.sig",
                         "input rate; s = v(rate, 2); control = s(s); output control;")
            ->graph;
    ck_assert_str_eq(graph_input(graph, 0)->name, "rate");
}

START_TEST(long_programs_need_no_deep_stack) {
    const char *path = test_file("sum.sig", repeated("output I0", " + 1", 100000, ";"), -1);
    Outcome run = MRSEM("eval", path, "--ticks", "2", "--format", "csv", "--engine", "both");
    ck_assert_str_eq(run.out, "time,out0\n0,100001\n1,100000\n");
    accepted_program(NULL, "a.sig",
                     repeated(repeated("output ", "(", 19000, "1"), ")", 19000, ";"));
    refused(repeated("output ", "(", 30000, ""), "limit", 20008, "--limit nesting=N");
}
