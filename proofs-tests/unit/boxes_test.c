// The typing of block diagrams of the 2009 paper.
#include "proofs-tests/unit/support.h"

#include "semantics/base/text_file.h"
#include "semantics/faust/faust.h"
#include "typing/diagrams/boxes.h"

// The impedances of `process = body;`, with inputs in [1, 2].
static const char *typed(const char *body, BoxRules rules, VectorizeMode vectorize) {
    Settings settings = settings_default();
    settings.input_low = 1;
    settings.input_high = 2;
    settings.vectorize = vectorize;
    Context *context = test_context(&settings);
    const char *text = arena_printf(test_arena(), "process = %s;", body);
    const Source *source = source_from_bytes(context, "test.dsp", text, strlen(text));
    const Box *diagram = faust_diagram(context, test_arena(), source);
    ck_assert_msg(diagram, "no diagram: %s", text);
    BoxTyping typing = type_diagram(context, diagram, rules);
    return box_typing_text(test_arena(), &typing);
}

static void assert_types(const char *const (*cases)[2], size_t count) {
    for (size_t i = 0; i < count; i++) {
        assert_contains(typed(cases[i][0], BOX_RULES_CORRECTED, VECTORIZE_CAUSAL), cases[i][1]);
    }
}

START_TEST(each_composition_has_its_rule) {
    static const char *const CASES[][2] = {
        {"_ : *(3)", "(float[1,2]^f) -> (float[3,6]^f)"},
        {"_, 4", "(float[1,2]^f) -> (float[1,2]^f, int[4,4]^g)"},
        {"3, 4 <: _, _, _, _", "() -> (int[3,3]^f, int[4,4]^g, int[3,3]^f, int[4,4]^g)"},
        {"_, 1, _, 2 :> _, _", "(float[1,2]^f, float[1,2]^f) -> (float[2,4]^f, int[3,3]^g)"},
        {"min(1) ~ _", "() -> (int[-2147483648,2147483647]^f)"},
        {"+ ~ _", "(float[1,2]^f) -> (float[-inf,inf]^f)"},
        {"\\(a, b).(b, a + 0.5) ~ (_, _)", "() -> (float[-inf,inf]^f, float[-inf,inf]^f)"},
    };
    assert_types(CASES, G_N_ELEMENTS(CASES));
}

START_TEST(sizes_and_frequencies_depend_on_values) {
    static const char *const CASES[][2] = {
        {"_, 1 + 2 : vectorize", "-> ([3]float[0,2]^f/3)"},
        {"vectorize(2) : vectorize(3) : serialize", "-> ([2]float[0,2]^f/2)"},
        {"vectorize(1) <: # : [0]", "-> (float[1,2]^f)"},
        {"up(2), up(3) : +", "(float[1,2]^f, float[1,2]^2f/3) -> (float[2,4]^2f)"},
        {"(c : up(2)) + c with { c = +(1) ~ _; }", "() -> (int[-2147483648,2147483647]^f)"},
        {"vectorize(2) : + ~ (serialize : vectorize(2))", "-> ([2]float[-inf,inf]^f/2)"},
        {"\\(h, x).(h : ondemand(x + 1))", "(float[1,2]^f, float[1,2]^f) -> (float[0,3]^f)"},
        {"int : ^(2)", "-> (int[1,4]^f)"},
    };
    assert_types(CASES, G_N_ELEMENTS(CASES));
}

START_TEST(a_premise_that_fails_leaves_no_type) {
    static const char *const CASES[][2] = {
        {"_ <: up(2), _ : +", "no type: two signals that meet here have different frequencies "
                              "(test.dsp:1:27)"},
        {"1 <: up(2), _ :> _", "no type: two signals"},
        {"+ ~ down(2)", "no type: two signals"},
        {"serialize", "no type: `serialize` needs a vector"},
        {"vectorize(2), vectorize(3) : +", "no type: the vectors [2] and [3] do not fit"},
        {"vectorize", "no type: `vectorize` needs a size"},
        {"vectorize(1) ~ _", "no type: the vectors of this loop grow"},
    };
    assert_types(CASES, G_N_ELEMENTS(CASES));
}

START_TEST(the_corrections_add_the_zero) {
    assert_contains(typed("@(1)", BOX_RULES_CORRECTED, VECTORIZE_CAUSAL), "-> (float[0,2]^f)");
    assert_contains(typed("@(1)", BOX_RULES_AS_PRINTED, VECTORIZE_CAUSAL), "-> (float[1,2]^f)");
    assert_contains(typed("vectorize(2)", BOX_RULES_CORRECTED, VECTORIZE_LOOKAHEAD),
                    "-> ([2]float[1,2]^f/2)");
}

START_TEST(a_shared_box_is_typed_once) {
    const char *body = "f(100) with { f(0, x) = x; f(n, x) = max(f(n - 1, x), f(n - 1, x)); }";
    ck_assert_str_eq(typed(body, BOX_RULES_CORRECTED, VECTORIZE_CAUSAL),
                     "(float[1,2]^f) -> (float[1,2]^f)");
}
