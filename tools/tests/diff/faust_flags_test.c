// The compiler's options: it is blamed for its faults, and never for what it was asked to do.
#include "tools/diff/faust_flags.h"
#include "tools/tests/diff/diff_support.h"

static const char *faust_help(void) {
    char *text = NULL;
    ck_assert(g_spawn_sync(NULL, (char *[]){"faust", "-h", NULL}, NULL, G_SPAWN_SEARCH_PATH, NULL,
                           NULL, &text, NULL, NULL, NULL));
    return arena_own(test_arena(), text, g_free);
}

static const char *flags(const char *text) {
    return arena_printf(test_arena(), "--faust-flags=%s", text);
}

// A compiler whose code has 0.75 where it should have 0.25.
static const char *faulty_compiler(void) {
    return compiler_script("faust \"$@\" && sed -i 's/0\\.25/0.75/' \"$out\"");
}

START_TEST(every_option_of_the_installed_compiler_is_listed) {
    g_autoptr(GRegex) line =
        g_regex_new("^ +(-[\\w-]+)( <\\w+>| \\d\\|\\d)? +(--[\\w-]+)?", G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    size_t count = 0;
    for (g_regex_match(line, faust_help(), 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL), count++) {
        g_autofree char *name = g_match_info_fetch(match, 1);
        g_autofree char *argument = g_match_info_fetch(match, 2);
        g_autofree char *long_name = g_match_info_fetch(match, 3);
        const FaustOption *option = faust_option(name);
        ck_assert_msg(option, "%s is not in faust_flags.c", name);
        ck_assert_msg(!long_name || !*long_name || faust_option(long_name) == option,
                      "%s is not listed as %s", long_name, name);
        ck_assert_msg(!argument || !*argument || option->argument != ARGUMENT_NONE,
                      "%s takes an argument", name);
        ck_assert_int_eq(option->reason != NULL, option->treatment == FLAG_REFUSED);
    }
    ck_assert_uint_gt(count, 80);
}

START_TEST(each_command_refuses_with_the_reason) {
    const char *const cases[][2] = {{"-norm1", "writes no code"},
                                    {"--libdir", "writes no code"},
                                    {"-pn x", "--process"},
                                    {"-vec -vs", "-vs needs a whole number"},
                                    {"--max-copy-delay x", "needs a whole number"},
                                    {"-I -vec", "-I needs a path"},
                                    {"-vec other.dsp", "no option"}};
    const char *program = dsp_file("p.dsp", "process = _;");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *given = flags(cases[i][0]);
        const Outcome runs[] = {MRSEM("diff", program, given), MRSEM("prove", program, given),
                                MRSEM("fuzz", "--cases=1", "--out", test_path("out"), given)};
        for (size_t k = 0; k < G_N_ELEMENTS(runs); k++) {
            ck_assert_int_eq(runs[k].status, 2);
            assert_contains(runs[k].err, cases[i][1]);
        }
    }
}

START_TEST(what_the_compiler_lacks_is_unsupported) {
    const char *const cases[][2] = {
        {"c", "-vec -vs 2"}, {"c", "-vec -lv 7"},   {"c", "-nosuch 1"},
        {"interp", "-omp"},  {"interp", "-cm"},     {"llvm", "-omp"},
        {"llvm", "-clang"},  {"interp", "-nosuch"}, {"llvm", "-nosuch"}};
    const char *program = dsp_file("p.dsp", "process = mem;");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        assert_verdict(DIFF(2, program, "--ticks=4", "--backend", cases[i][0], flags(cases[i][1])),
                       "unsupported");
    }
    assert_verdict(DIFF(2, dsp_file("gate.dsp", "process = control;"), "--ticks=4", flags("-vec")),
                   "unsupported");
    const char *silent = compiler_script("case \"$*\" in *-new*) exit 0 ;; esac; faust \"$@\"");
    assert_verdict(DIFF(2, program, "--ticks=4", "--faust", silent, flags("-new")), "unsupported");
}

START_TEST(a_failure_under_legal_flags_is_a_finding) {
    const char *program = dsp_file("p.dsp", "process = mem;");
    const char *crashes =
        compiler_script("case \"$*\" in *-vec*) kill -SEGV $$ ;; esac; faust \"$@\"");
    assert_verdict(DIFF(1, program, "--ticks=4", "--faust", crashes, flags("-vec")),
                   "compiler-crash");
    const char *rejects = compiler_script(
        "case \"$*\" in *-vec*/p.dsp*) echo 'ERROR : no'; exit 1 ;; esac; faust \"$@\"");
    assert_verdict(DIFF(1, program, "--ticks=4", "--faust", rejects, flags("-vec")),
                   "compiler-rejects");
}

// In each program, the flags apply under the first input and not under the second.
START_TEST(a_departure_that_was_asked_for_hides_no_other) {
    const char *const cases[][4] = {
        {"-ct 0", "process = rdtable(4, +(1) ~ _, int(_ * 9)) * 0.25;", "0.9", "cycle:0.2"},
        {"--check-table 0", "process(x) = rwtable(4, 1.0, int(x * 9), 2.0, 3) * 0.25;", "0.5",
         "0.2"},
        {"-ftz 1", "process = ((+ ~ *(0.001)) > 0) * 0.25;", "impulse", "cycle:1"},
        {"-sts", "process(x) = select2(int(x) != 0, 0, 5 % int(x) + 1) * 0.25;", "0", "cycle:1"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *program = dsp_file("p.dsp", cases[i][1]);
        const char *given = flags(cases[i][0]);
        assert_verdict(DIFF(2, program, given, "--ticks=200", "--input", cases[i][2]),
                       "unsupported");
        assert_verdict(DIFF(0, program, given, "--ticks=200", "--input", cases[i][3]), "agree");
        assert_verdict(DIFF(1, program, given, "--ticks=200", "--input", cases[i][3], "--faust",
                            faulty_compiler()),
                       "mismatch");
    }
}

START_TEST(gates_may_be_turned_off) {
    const char *gated = dsp_file("gated.dsp", "process = control;");
    assert_verdict(DIFF(2, gated, flags("-es 0"), "--ticks=50"), "unsupported");
    assert_verdict(DIFF(0, gated, flags("-es 0 --enable-semantics 1"), "--ticks=50"), "agree");
    assert_prints(MRSEM("prove", gated, flags("-es 0"), "--allow=open"), 2, "-es 0 tells");
    assert_verdict(DIFF(1, dsp_file("p.dsp", "enabled = 0.25; process = *(enabled);"),
                        flags("-es 0"), "--ticks=50", "--faust", faulty_compiler()),
                   "mismatch");
}

// Faust 2.54 lacks the option, so it is `unsupported` there.
START_TEST(frozen_sliders_are_allowed_for) {
    bool is_offered = strstr(faust_help(), "-fui") != NULL;
    const char *program = dsp_file("p.dsp", "process = + ~ *(hslider(\"g\", 0.25, 0, 0.5, 0.1));");
    assert_verdict(DIFF(2, program, flags("-fui"), "--ticks=100"), "unsupported");
    assert_verdict(DIFF(is_offered ? 0 : 2, program, flags("-fui"), "--ticks=100", "--input=1"),
                   is_offered ? "agree" : "unsupported");
    assert_verdict(DIFF(is_offered ? 1 : 2, program, flags("-fui"), "--ticks=100", "--faust",
                        faulty_compiler()),
                   is_offered ? "mismatch" : "unsupported");
    // One real fault in a batch must not turn the frozen sliders of other cases into failures.
    Outcome campaign = MRSEM("fuzz", "--cases=40", "--out", test_path("out"), flags("-fui"));
    assert_contains(is_offered ? campaign.out : campaign.err, "unsupported");
    ck_assert_ptr_null(strstr(campaign.out, "not repeated alone"));
}

// Its code computes 8 samples, whatever the count.
static const char *fixed_vector_compiler(void) {
    return compiler_script(
        "for word; do shift; [ \"$last\" = -lv ] && word=1; last=$word; set -- \"$@\" \"$word\"; "
        "done\nfaust \"$@\" && sed -i '/^void computemydsp/a count = 8;' \"$out\"");
}

START_TEST(fixed_vectors_get_whole_blocks) {
    const char *compiler = fixed_vector_compiler();
    const char *program = dsp_file("p.dsp", "process = + ~ *(hslider(\"g\", 0.25, 0, 0.5, 0.1));");
    const char *fixed = flags("-vec -lv 2 -vs 8");
    assert_verdict(DIFF(0, program, fixed, "--faust", compiler, "--ticks=101", "--input=noise",
                        "--set=g=0.5@13"),
                   "agree");
    assert_verdict(DIFF(1, program, flags("-vec -lv 1 -vs 8"), "--faust", compiler, "--ticks=101"),
                   "mismatch");
    const char *reader = dsp_file("size.dsp", "process = fvariable(int count, <math.h>);");
    assert_verdict(DIFF(2, reader, fixed, "--faust", compiler, "--ticks=9"), "unsupported");
    assert_verdict(DIFF(0, reader, fixed, "--faust", compiler, "--ticks=9", "--block-size=8"),
                   "agree");
}

#define FIXED(...)                                                                                 \
    MRSEM("diff", program, flags("-vec -lv 2 -vs 8"), "--faust", compiler, __VA_ARGS__)

START_TEST(no_change_is_dropped_in_silence) {
    const char *compiler = fixed_vector_compiler();
    const char *program =
        dsp_file("p.dsp", "process = hslider(\"g\", 0, 0, 1, 0.1), button(\"b\");");
    assert_prints(FIXED("--ticks=8", "--set=g=1@3"), 2, "g at tick 3 was not played");
    assert_prints(FIXED("--ticks=9", "--set=g=1@3"), 0, ": agree");
    assert_prints(FIXED("--ticks=8", "--set=g=0@3"), 0, ": agree");
    assert_prints(FIXED("--ticks=30", "--set=g=1@3", "--set=g=0@8"), 2,
                  "g at tick 3 was not played");
    assert_prints(FIXED("--ticks=30", "--set=g=1@3", "--set=g=0@9", "--set=b=1@4"), 0, ": agree");
    assert_prints(FIXED("--ticks=8", "--press=2"), 2, "b at tick 2 was not played");
    assert_prints(FIXED("--ticks=8"), 0, "some of those in the stimuli were not played");
    assert_prints(MRSEM("diff", program, "--ticks=8", "--set=g=1@8"), 0,
                  "after the end of the run");
}

static const char *compiler_that_ignores(const char *option) {
    return compiler_script(arena_printf(
        test_arena(),
        "for word; do shift; [ \"$word\" = %s ] || set -- \"$@\" \"$word\"; done\nfaust \"$@\"",
        option));
}

START_TEST(the_buffers_are_as_the_options_promise) {
    const char *const cases[][2] = {{"-cm", "-cm"},
                                    {"-inpl", "-inpl"},
                                    {"-cm -inpl", "-cm"},
                                    {"-cm -inpl", "-inpl"},
                                    {"-cm -vec -single", "-cm"}};
    const char *program =
        dsp_file("p.dsp", "process(a, b) = b, a, a * 1e-30, b * hslider(\"g\", 1, 0, 2, 1);");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *given = flags(cases[i][0]);
        assert_verdict(DIFF(0, program, given, "--ticks=100"), "agree");
        const char *compiler = compiler_that_ignores(cases[i][1]);
        assert_verdict(DIFF(1, program, given, "--ticks=100", "--faust", compiler), "mismatch");
        assert_prints(MRSEM("prove", program, given, "--faust", compiler), 1, ": refuted");
    }
    // A prefill costs a faint sample no digit, and hides behind no loud one.
    const char *faint = dsp_file("faint.dsp", "process = *(1e-30);");
    assert_verdict(DIFF(0, faint, flags("-cm"), "--ticks=9"), "agree");
    assert_verdict(DIFF(1, dsp_file("loud.dsp", "process = 1e30;"), flags("-cm"), "--ticks=9",
                        "--faust", compiler_that_ignores("-cm")),
                   "mismatch");
}

START_TEST(code_must_write_every_sample_unless_it_mixes) {
    const char *program = dsp_file("p.dsp", "process = max(0);");
    const char *const faulty[] = {
        "faust -cm \"$@\"",
        "faust \"$@\" && sed -i 's/output0\\[i0\\] =/if (input0[i0] > 0) &/' \"$out\""};
    for (size_t i = 0; i < G_N_ELEMENTS(faulty); i++) {
        assert_verdict(
            DIFF(1, program, "--input=noise", "--ticks=20", "--faust", compiler_script(faulty[i])),
            "mismatch");
    }
    const char *code = test_path("mixes.c");
    const char *words[] = {"faust", "-lang", "c", "-cm", program, "-o", code, NULL};
    ck_assert(g_spawn_sync(NULL, (char **)words, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL,
                           NULL, NULL));
    assert_verdict(DIFF(0, program, "--against", code, "--input=noise", "--ticks=200"), "agree");
}

START_TEST(an_import_folder_serves_both_sides) {
    ck_assert_int_eq(g_mkdir_with_parents(test_path("lib"), 0700), 0);
    dsp_file("lib/own.lib", "gain = 3;");
    assert_verdict(DIFF(0, dsp_file("p.dsp", "import(\"own.lib\"); process = *(gain);"),
                        "--ticks=4",
                        flags(arena_printf(test_arena(), "--import-dir '%s'", test_path("lib")))),
                   "agree");
}
