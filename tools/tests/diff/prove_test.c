// `mrsem prove`, and the reader of generated C.
#include "tools/tests/diff/diff_support.h"

static const char *const KITCHEN_SINK =
    "import(\"stdfaust.lib\"); d = hslider(\"d\", 3, 0, 200, 1);"
    "process = + ~ (@(d) : *(0.5)) : fi.lowpass(2, 900) <: @(int(d) % 7), @(40) * os.osc(300), "
    "prefix(2, _),"
    " (waveform{1, 2.5, 3} : !, _), rwtable(8, 0.5, ba.time & 7, _, 3) + no.noise, (abs : "
    "vbargraph(\"v\", 0, 1));";

static const char *generated(const char *program, const char *flags) {
    const char *path = test_path("code.c");
    g_auto(GStrv) words = g_strsplit(flags, " ", -1);
    const char *argv[16] = {"faust", "-lang", "c", program, "-o", path};
    memcpy(argv + 6, words, g_strv_length(words) * sizeof *words);
    int status = 1;
    ck_assert(g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL,
                           &status, NULL));
    ck_assert_int_eq(status, 0);
    return path;
}

static const char *edited(const char *code, const char *from, const char *to) {
    g_autoptr(GString) text = g_string_new(file_contents(code));
    ck_assert_msg(g_string_replace(text, from, to, 0), "the code has no `%s`", from);
    return test_file("edited.c", text->str, -1);
}

static void assert_proof(Outcome run, int status, const char *verdict) {
    assert_prints(run, status, arena_printf(test_arena(), ": %s (", verdict));
}

static void assert_not_proved(Outcome run) {
    bool is_refuted = run.status == 1 && strstr(run.out, ": refuted (");
    bool is_left =
        run.status == 2 && (strstr(run.out, ": open (") || strstr(run.out, ": unsupported ("));
    ck_assert_msg(is_refuted || is_left, "status %d: %s%s", run.status, run.out, run.err);
}

START_TEST(each_style_of_code_is_read_bit_for_bit_and_proved) {
    const char *const styles[] = {"-double",      "-double -mcd 0",           "-double -dlt 0",
                                  "-double -vec", "-double -vec -lv 1 -vs 4", "-single"};
    const char *program = dsp_file("p.dsp", KITCHEN_SINK);
    for (size_t i = 0; i < G_N_ELEMENTS(styles); i++) {
        const char *code = generated(program, styles[i]);
        assert_proof(MRSEM("prove", program, "--against", code), 0, "proved");
        const json_t *results =
            DIFF(0, code, "--against", code, "--input=noise", "--set=d=150@70", "--ticks=600");
        if (strstr(styles[i], "-double")) {
            ck_assert_str_eq(text_field(results, 0, "error_db"), "-inf");
        }
    }
}

START_TEST(faulty_code_is_read_as_it_is_and_not_proved) {
    const char *program =
        dsp_file("p.dsp", "process = @(hslider(\"d\", 3, 0, 200, 1)) : + ~ *(0.7);");
    const char *code = generated(program, "-double");
    const char *const faults[][2] = {{"& 255", "& 127"},
                                     {"0.7 *", "0.7000007 *"},
                                     {"dsp->fRec0[1] = dsp->fRec0[0];", ""},
                                     {"IOTA0 + 1", "IOTA0 + 2"}};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        const char *faulty = edited(code, faults[i][0], faults[i][1]);
        Outcome run = MRSEM("prove", program, "--against", faulty);
        assert_proof(run, 1, "refuted");
        assert_contains(run.out, "repeat: mrsem diff");
        ck_assert_str_eq(text_field(DIFF(0, faulty, "--against", faulty, "--input=noise",
                                         "--set=d=190", "--ticks=600"),
                                    0, "error_db"),
                         "-inf");
    }
}

START_TEST(the_blocks_must_not_be_heard) {
    const char *program = dsp_file("p.dsp", "process = + ~ *(0.5) <: @(100), _;");
    const char *const faults[][3] = {
        {"-double", "int i0;", "dsp->IOTA0 = 0; int i0;"},
        {"-double", "i0 < count", "i0 < count - 1"},
        {"-double", "input0[i0]", "input0[0]"},
        {"-double -vec", "& 255", "& 127"},
        {"-double -vec", "dsp->fRec0_idx_save = vsize;", "dsp->fRec0_idx_save = 32;"},
        {"-double -vec", "int vsize = count - vindex;", "int vsize = count - vindex - 1;"}};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        const char *code = edited(generated(program, faults[i][0]), faults[i][1], faults[i][2]);
        assert_not_proved(MRSEM("prove", program, "--against", code));
    }
}

START_TEST(right_samples_from_unsafe_code_are_not_proved) {
    const char *program = dsp_file(
        "p.dsp", "process(x) = select2(int(x) == 0, 5 % int(x), 0), rdtable(4, 1.5, int(x));");
    const char *code = generated(program, "-double");
    assert_proof(MRSEM("prove", program, "--against", code), 0, "proved");
    const char *hoisted =
        edited(code, "output0[i0] =", "int early = 5 % (int)input0[i0]; output0[i0] =");
    assert_not_proved(MRSEM("prove", program, "--against", hoisted));
    assert_contains(MRSEM("check", hoisted).err, "division-by-zero");
    const char *unclamped = edited(code, ", 3))", ", 4))");
    assert_not_proved(MRSEM("prove", program, "--against", unclamped));
    assert_contains(MRSEM("check", unclamped).err, "index-range");
}

START_TEST(what_is_not_understood_is_unsupported) {
    const char *program = dsp_file("p.dsp", "process = _;");
    const char *code = generated(program, "-double");
    const char *const strangers[] = {"while (0) {} output0[i0] =", "output0[i0] = mystery() +",
                                     "output0[i0] = 010 - 8 +", "output0[i0] +="};
    for (size_t i = 0; i < G_N_ELEMENTS(strangers); i++) {
        assert_contains(MRSEM("eval", edited(code, "output0[i0] =", strangers[i])).err,
                        "error[unsupported]");
    }
    assert_proof(MRSEM("prove", program, "--against", test_file("junk.c", "int main(", -1)), 2,
                 "unsupported");
}

static Outcome prove_pair(const char *language, const char *left, const char *right) {
    return MRSEM("prove", "--language", language, "-e", left, "--against-expression", right);
}

START_TEST(each_side_may_have_its_own_process) {
    const char *file = dsp_file("p.dsp", "twice = *(2); added = _ <: +; thrice = *(3);");
    assert_proof(MRSEM("prove", file, "--process=twice", "--against", file), 0, "proved");
    assert_proof(
        MRSEM("prove", file, "--process=twice", "--against", file, "--against-process=added"), 0,
        "proved");
    assert_proof(
        MRSEM("prove", file, "--process=twice", "--against", file, "--against-process=thrice"), 1,
        "refuted");
    const json_t *results =
        DIFF(1, file, "--process=twice", "--against", file, "--against-process=thrice");
    assert_verdict(results, "mismatch");
    assert_contains(text_field(results, 0, "command"), "--against-process thrice");
    assert_reports(MRSEM("diff", file, "--process=twice", "--against-process=added"), 2,
                   "--against FILE.dsp");
}

START_TEST(laws_of_rates_and_clocks_are_proved) {
    const char *const laws[][2] = {
        {"output serialize(vectorize(I0, 4));", "output I0@3;"},
        {"output down(up(I0, 3), 3);", "output I0;"},
        {"output up(I0 + 2 * I1, 2);", "output up(I0, 2) + up(I1, 2) * 2;"},
        {"h = I1 > 0; y = sample(I0, h) + y' / 2; output hold(y, h);",
         "h = 0 < I1; y = sample(2 * I0, h) * 0.5 + 0.5 * y'; output hold(y, h);"}};
    for (size_t i = 0; i < G_N_ELEMENTS(laws); i++) {
        assert_proof(prove_pair("sig", laws[i][0], laws[i][1]), 0, "proved");
    }
    assert_proof(prove_pair("sig", "output up(down(I0, 3), 3);", "output I0;"), 1, "refuted");
}

START_TEST(algebra_alone_is_not_enough) {
    const char *const pairs[][2] = {
        {"process = @(100);", "process = @(int(49 * (1 / 49.0) * 100));"},
        {"process(x, y) = x;", "process(x, y) = x * y / y;"},
        {"process(x) = x;", "process(x) = x + 0 * log(x);"},
        {"process = +(1) ~ _ : +(1) : float;", "process = +(1) ~ _ : float : +(1);"},
        {"process = *(hslider(\"g\", 1, 0, 2, 1));", "process = *(hslider(\"g\", 0, 0, 2, 1));"}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_not_proved(prove_pair("faust", pairs[i][0], pairs[i][1]));
    }
}
