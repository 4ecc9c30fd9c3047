// What the commands read and write, beyond their own formats.
#include "proofs-tests/unit/support.h"

#include <glib/gstdio.h>
#include <unistd.h>

START_TEST(no_command_writes_over_its_own_input) {
    const char *text = "process = *(0.5);";
    const char *program = test_file("p.dsp", text, -1);
    const char *alias = test_path("alias.dsp");
    ck_assert_int_eq(symlink(program, alias), 0);
    const char *const commands[] = {"eval", "check",    "diff",    "prove",
                                    "dot",  "response", "explain", "lower"};
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        ck_assert_int_eq(MRSEM(commands[i], program, "-o", program).status, 2);
        ck_assert_int_eq(MRSEM(commands[i], program, "-o", alias).status, 2);
        ck_assert_str_eq(file_contents(program), text);
    }
    const char *samples = test_file("in.csv", "1\n2\n", -1);
    ck_assert_int_eq(MRSEM("eval", program, "--input", samples, "-o", samples).status, 2);
    ck_assert_str_eq(file_contents(samples), "1\n2\n");
}

START_TEST(a_wav_made_from_a_wav_is_as_long) {
    const char *in = test_path("in.wav");
    const char *out = test_path("out.wav");
    ck_assert_int_eq(MRSEM("eval", "-e", "output 0.5;", "--seconds=0.1", "-o", in).status, 0);
    ck_assert_int_eq(MRSEM("eval", "-e", "output I0;", "--input", in, "-o", out).status, 0);
    assert_contains(
        MRSEM("eval", "-e", "output I0;", "--input", out, "--ticks=all", "--format=summary").out,
        " 4410 ");
}

START_TEST(imports_work_in_a_folder_with_a_latin_1_name) {
    ck_assert_int_eq(g_mkdir(test_path("caf\xe9"), 0700), 0);
    const char *library = test_file("caf\xe9/a.lib", "seven = 7;", -1);
    const char *program = test_file("caf\xe9/p.dsp", "import(\"a.lib\"); process = seven;", -1);
    assert_contains(MRSEM("eval", program, "--format=csv").out, "0,7\n");
    ck_assert_int_eq(unlink(library) | unlink(program) | rmdir(test_path("caf\xe9")), 0);
}

START_TEST(junit_has_a_case_for_each_program) {
    const char *path = test_path("ci.xml");
    Outcome run = MRSEM("check", test_file("a<&>.dsp", "process = 1 / _;", -1),
                        test_file("b.dsp", "process = _;", -1), "-o", path);
    ck_assert_int_eq(run.status, 1);
    const char *xml = file_contents(path);
    assert_contains(xml, "tests=\"2\" failures=\"1\"");
    assert_contains(xml, "a&lt;&amp;&gt;.dsp");
    static const GMarkupParser PARSER = {0};
    g_autoptr(GMarkupParseContext) parser = g_markup_parse_context_new(&PARSER, 0, NULL, NULL);
    ck_assert(g_markup_parse_context_parse(parser, xml, -1, NULL));
}

START_TEST(jobs_are_given_as_to_make) {
    assert_contains(MRSEM("diff", "-j1", "-e", "output 1;", "--against-expression=output 1;").out,
                    "agree");
    ck_assert_int_eq(MRSEM("diff", "-j0", "-e", "output 1;").status, 2);
}

START_TEST(a_definition_is_a_group_or_a_box) {
    const char *program =
        test_file("p.dsp", "smooth = *(0.125) : + ~ *(0.875); process = smooth : sin;", -1);
    const char *whole = MRSEM("dot", program).out;
    assert_contains(whole, "subgraph");
    assert_contains(whole, "0.875");
    const char *folded = MRSEM("dot", program, "--fold=1").out;
    assert_contains(folded, "smooth");
    assert_contains(folded, "sin");
    ck_assert_ptr_null(strstr(folded, "0.875"));
}
