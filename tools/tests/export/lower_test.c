#include "tools/tests/export/round_trip.h"

static const char *lowered(const char *name, const char *text) {
    return assert_sig_round_trip(accepted_program(NULL, name, text));
}

START_TEST(equations_keep_names_and_drop_parentheses) {
    ck_assert_str_eq(
        lowered("p.sig", "input x : int[0, 9] rate 3/2; control g \"/a/b\" = 1 in [0, 2] step 0.5;"
                         "output ((sum)); sum = (sum' * g) + (x - (x - 1));"),
        "input x : int[0, 9] rate 3/2;\n"
        "control g \"/a/b\" = 1 in [0, 2] step 0.5;\n"
        "sum = sum' * g + (x - (x - 1));\n"
        "output sum;\n");
}

START_TEST(shared_expressions_are_written_once) {
    ck_assert_str_eq(lowered("p.dsp", "process = _ + 1 <: sin, cos : * <: _, _';"),
                     "input in0;\n"
                     "s1 = in0 + 1;\n"
                     "s2 = sin(s1) * cos(s1);\n"
                     "output s2;\n"
                     "output s2';\n");
}

START_TEST(names_are_made_legal_and_unique) {
    const char *text = lowered("p.dsp", "up = *(2); process = up : up <: "
                                        "*(button(\"2 é\")), *(checkbox(\"xor\"));");
    assert_contains(text, "up_2 = in0 * 2;\nup_3 = up_2 * 2;");
    assert_contains(text, "control x2_e \"/2 é\" button;");
    assert_contains(text, "control xor_2 \"/xor\" checkbox;");
}

static size_t longest_line(const char *text) {
    size_t longest = 0;
    for (; *text; text += strcspn(text, "\n") + 1) {
        longest = MAX(longest, strcspn(text, "\n"));
    }
    return longest;
}

START_TEST(a_long_chain_becomes_short_lines) {
    GString *text = arena_string(test_arena());
    g_string_append(text, "output I0");
    for (int i = 0; i < 100000; i++) {
        g_string_append(text, " + 1");
    }
    const char *path = test_file("chain.sig", g_string_append(text, ";")->str, -1);
    const char *const formats[] = {"faust", "latex", "sig"};
    Outcome outcome = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        outcome = MRSEM("lower", path, "--format", formats[i]);
        ck_assert_int_eq(outcome.status, 0);
        ck_assert_uint_lt(longest_line(outcome.out), 200);
    }
    path = test_file("lowered.sig", outcome.out, -1);
    assert_contains(MRSEM("eval", path, "--ticks", "1", "--format", "csv").out, "0,100001");
}

START_TEST(latex_shows_time_and_escapes_labels) {
    const char *program =
        "control g \"/\\\\input{a}$%é日\" button; low_pass = low_pass@2 / 3e-9 + g;"
        "output up(low_pass, 2), vectorize(low_pass, 3);";
    Outcome outcome = MRSEM("lower", "--format", "latex", "-e", program);
    assert_contains(outcome.out, "\\frac{\\mathit{low\\_pass}(t - 2)}{3 \\cdot 10^{-9}} + {g}(t)");
    assert_contains(outcome.out, "\\mathit{low\\_pass}(\\lfloor t / 2\\rfloor)");
    assert_contains(outcome.out, "(3t - 2), \\dots, \\mathit{low\\_pass}(3t)");
    assert_contains(outcome.out, "\\symbol{92}\\allowbreak{}input\\symbol{123}");
    assert_contains(outcome.out, "\\symbol{37}\\allowbreak{}\\'{e}<U+65E5>");
    ck_assert(g_str_is_ascii(outcome.out) && g_str_has_suffix(outcome.out, "\\end{document}\n"));
}

START_TEST(the_extension_picks_the_format) {
    const char *const starts[][2] = {
        {"a.sig", "output 1;"}, {"a.dsp", "// Runs"}, {"a.tex", "\\documentclass"}};
    for (size_t i = 0; i < G_N_ELEMENTS(starts); i++) {
        ck_assert_int_eq(MRSEM("lower", "-e", "output 1;", "-o", test_path(starts[i][0])).status,
                         0);
        ck_assert(g_str_has_prefix(file_contents(test_path(starts[i][0])), starts[i][1]));
    }
}

START_TEST(a_refusal_leaves_the_file_alone) {
    const char *path = test_file("old.dsp", "old", -1);
    assert_reports(MRSEM("lower", "-e", "output I0 @ I1;", "-o", path), 1, "error[unsupported]");
    ck_assert_str_eq(file_contents(path), "old");
}

START_TEST(bytecode_is_for_mmm) {
    const char *path = test_file("p.mmm", "fn dsp() { self + 1 }", -1);
    assert_contains(MRSEM("lower", path, "--format", "bytecode").out, "dsp");
    ck_assert_int_eq(MRSEM("lower", "-e", "output 1;", "--format", "bytecode").status, 2);
}
