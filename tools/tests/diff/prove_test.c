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

START_TEST(ordinary_filters_are_proved_in_single_precision) {
    const char *program =
        dsp_file("p.dsp", "import(\"stdfaust.lib\");"
                          "process = fi.lowpass(3, hslider(\"f\", 500, 20, 5000, 1) : si.smoo);");
    assert_proof(MRSEM("prove", program, "--precision=single"), 0, "proved");
    assert_proof(MRSEM("prove", "--language=faust", "--precision=single", "-e",
                       "s = 0.99999; process = *(1 - s) : + ~ *(s);", "--against-expression",
                       "s = 0.99999; process(x) = (\\(y).(x + s * (y - x))) ~ _;"),
                 0, "proved");
}

START_TEST(a_proof_names_the_operation_that_may_end_it) {
    Outcome run = prove_pair("sig", "output atan(1 / I0);", "output atan(2 / (2 * I0));");
    assert_proof(run, 0, "proved");
    assert_contains(
        run.out,
        "except: once the program uses an undefined result, as it may of `/` at <inline>:1:15");
    ck_assert(!strstr(prove_pair("sig", "output I0 / 2;", "output I0 * 0.5;").out, "except"));
}

START_TEST(common_refactorings_are_proved) {
    const char *const pairs[][2] = {
        {"process(x, y) = abs(x * y);", "process(x, y) = abs(x) * abs(y);"},
        {"process(x, y) = max(x, y);", "process(x, y) = (x + y + abs(x - y)) / 2;"},
        {"process(x, y) = select2(x == y, x, y);", "process(x, y) = x;"},
        {"process(x, y) = sin(select2(x > 0, x, y));",
         "process(x, y) = select2(x > 0, sin(x), sin(y));"},
        {"process = select2(checkbox(\"c\"));",
         "c = checkbox(\"c\"); process(x, y) = x * (1 - c) + y * c;"},
        {"process(x) = (cos(x) - 1)';", "process(x) = cos(x') - 1;"},
        {"process(x) = (\\(y).(sin((x + y / 2)'))) ~ _;",
         "process(x) = (\\(y).(sin(x' + y' / 2))) ~ _;"},
        {"process = (+ ~ (@(9999) : *(0.5))) : (+ ~ *(0.3));",
         "process = (+ ~ *(0.3)) : (+ ~ (@(9999) : *(0.5)));"}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_proof(prove_pair("faust", pairs[i][0], pairs[i][1]), 0, "proved");
    }
    assert_proof(prove_pair("faust", "process(x) = cos(x)';", "process(x) = cos(x');"), 1,
                 "refuted");
    assert_proof(
        prove_pair("faust", "process = select2(hslider(\"c\", 0, 0, 1, 0.1));",
                   "c = hslider(\"c\", 0, 0, 1, 0.1); process(x, y) = x * (1 - c) + y * c;"),
        1, "refuted");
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

START_TEST(single_precision_excuses_no_other_filter) {
    const char *form = "import(\"stdfaust.lib\"); process = fi.dcblocker : fi.peak_eq(%d, 40, 20) "
                       ": fi.highpass(2, 25);";
    assert_not_proved(MRSEM("prove", dsp_file("up.dsp", arena_printf(test_arena(), form, 9)),
                            "--against", dsp_file("down.dsp", arena_printf(test_arena(), form, -9)),
                            "--precision=single"));
}

START_TEST(a_long_filter_is_proved_in_either_form) {
    assert_proof(prove_pair("faust", "process = _ <: par(i, 256, @(i) : *(1 / (2 * i + 1))) :> _;",
                            "process(x) = x / 511 : seq(i, 255, mem : +(x / (509 - 2 * i)));"),
                 0, "proved");
}

START_TEST(a_cast_that_overflows_in_c_is_no_safe_index) {
    const char *form = "process(x) = waveform{1, 2, 4, 8}, %s : rdtable;";
    assert_not_proved(
        MRSEM("prove", dsp_file("p.dsp", arena_printf(test_arena(), form, "min(3, int(abs(x)))"))));
    assert_proof(
        MRSEM("prove", dsp_file("p.dsp", arena_printf(test_arena(), form, "int(min(3, abs(x)))"))),
        0, "proved");
}

START_TEST(a_broken_contract_is_open_with_its_line) {
    const char *program = dsp_file(
        "p.dsp", "process(x, y) = (x * hslider(\"g\", 0.5, 0, 1, 0.01) : + ~ *(0.5) : @(100)), "
                 "attach(y, abs(y) : hbargraph(\"v\", 0, 1));");
    const char *const faults[][4] = {
        {"-double", "dsp->fRec0[l0] = 0.0;", "", "after `instanceClear`, `fRec0` may not be"},
        {"-double", "l0 < 128", "l0 < 127", "after `instanceClear`, `fRec0` may not be"},
        {"-double -vec", "dsp->fRec0_idx_save = 0;", "", "`fRec0_idx_save` may not be"},
        {"-double", "\tinstanceClearmydsp(dsp);", "", "after `init` on used memory"},
        {"-double", "dsp->IOTA0 = 0;", "dsp->IOTA0 = 0; dsp->fHslider0 = 0.5;",
         "moves the control"},
        {"-single", "(FAUSTFLOAT)0.01f", "(FAUSTFLOAT)0.02f", "the code has the slider /g"},
        {"-double", "dsp->fHbargraph0 = ", "dsp->fHbargraph0 = 2.0 * ", "the bargraph /v is not"},
        {"-double", "dsp->fHbargraph0 = ", "dsp->fHbargraph0 = count == 1 ? 0.0 : ", "`count`"}};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        const char *code = edited(generated(program, faults[i][0]), faults[i][1], faults[i][2]);
        Outcome run = MRSEM("prove", program, "--against", code);
        assert_proof(run, 2, "open");
        assert_contains(run.out, faults[i][3]);
        assert_contains(run.out, "edited.c:");
        ck_assert_int_eq(MRSEM("eval", code, "--ticks=2").status, 0);
    }
}

START_TEST(only_code_for_one_buffer_must_read_its_inputs_first) {
    const char *program = dsp_file("p.dsp", "process(x, y) = y, x;");
    assert_proof(MRSEM("prove", program, "--against", generated(program, "-double -inpl")), 0,
                 "proved");
    const char *plain = generated(program, "-double");
    assert_proof(MRSEM("prove", program, "--against", plain), 0, "proved");
    assert_not_proved(
        MRSEM("prove", program, "--against", edited(plain, "-lang c", "-lang c -inpl")));
    // Its code is right for any buffers that a run would share, but not for all.
    const char *compiler = compiler_script(
        "for word; do shift; [ \"$word\" = -inpl ] || set -- \"$@\" \"$word\"; done\nfaust \"$@\"");
    Outcome run = MRSEM("prove", dsp_file("q.dsp", "process = _, _;"), "--faust", compiler,
                        "--faust-flags=-inpl");
    assert_proof(run, 2, "open");
    assert_contains(run.out, "may have overwritten the input");
}

#define COUNT "fvariable(int count, <math.h>)"

START_TEST(a_proof_covers_every_count_or_names_one) {
    const char *program = dsp_file("p.dsp", "process = *(" COUNT ") : + ~ *(0.5);");
    const char *code = generated(program, "-double");
    assert_contains(MRSEM("prove", program, "--against", code).out, "up to rounding\n");
    const char *faulty = edited(code, "(double)(count)", "(double)(count == 7 ? 0 : count)");
    assert_contains(MRSEM("prove", program, "--against", faulty).out, "in blocks of 64\n");
    assert_contains(MRSEM("prove", program, "--against", faulty, "--format=json").out,
                    "\"block_size\": 64");
    assert_not_proved(MRSEM("prove", program, "--against", faulty, "--block-size=7"));
    assert_contains(prove_pair("faust", "process = highest(" COUNT ");", "process = 64;").out,
                    "in blocks of 64\n");
}

START_TEST(code_may_rename_only_the_controls_that_are_paired) {
    const char *program = dsp_file("p.dsp", "process = hslider(\"g\", 0, 0, 1, 0.5);");
    const char *code = edited(generated(program, "-double"), "\"g\"", "\"gain\"");
    assert_proof(MRSEM("prove", program, "--against", code), 2, "open");
    Outcome run = MRSEM("prove", program, "--against", code, "--pair=g=gain");
    assert_proof(run, 0, "proved");
    assert_contains(run.out, "as --pair says");
    code = edited(code, "(FAUSTFLOAT)1.0", "(FAUSTFLOAT)2.0");
    assert_proof(MRSEM("prove", program, "--against", code, "--pair=g=gain"), 2, "open");
}

START_TEST(what_faust_does_not_promise_is_printed) {
    const char *program =
        dsp_file("p.dsp", "process(x) = rwtable(8, 1.0, int(x) & 7, x, 3), prefix(2, x), "
                          "(waveform{1, 2, 3} : !, _), 0 * hslider(\"idle\", 0, 0, 1, 1);");
    Outcome run = MRSEM("prove", program, "--against", generated(program, "-double"));
    assert_proof(run, 0, "proved");
    assert_contains(run.out, "except: only `init` resets `ftbl0`, `imydspWave0_idx`, `pfPerm0`");
    assert_contains(run.out, "no effect: /idle");
    assert_contains(MRSEM("prove", program, "--format=json").out, "\"exceptions\"");

    program = dsp_file("p.dsp", "process(x) = rdtable(2, float(fconstant(int fSamplingFreq, "
                                "<math.h>)), int(x) & 1);");
    // Faust's C never gives a table's generator the rate.
    const char *mended = edited(generated(program, "-double"), "SIG0* dsp, int sample_rate) {",
                                "SIG0* dsp, int sample_rate) { dsp->fSampleRate = sample_rate;");
    run = MRSEM("prove", program, "--against", mended);
    assert_proof(run, 0, "proved");
    assert_contains(run.out, "except: all instances must have one sample rate");
}

START_TEST(bargraphs_of_code_are_proved_wherever_they_stand) {
    const char *const programs[] = {
        "process = + ~ (hbargraph(\"in a loop\", 0, 1) : *(0.5));",
        "process(x) = control(x : + ~ *(0.5) : hbargraph(\"gated\", 0, 1), button(\"on\"));",
        "process = nentry(\"n\", 1, 0, 3, 1) : vbargraph(\"slow\", 0, 3);",
        "process(x) = (x : hbargraph(\"cut\", 0, 1) : !), (x : hbargraph(\"kept\", 0, 1));",
        "process(x) = (x : hbargraph(\"[2]a\", 0, 1)), (x * x : hbargraph(\"[1]a\", 0, 1));",
        "process(x, y) = (x : hbargraph(\"a\", 0, 1)), (y : hbargraph(\"a\", 0, 1));"};
    for (size_t i = 0; i < G_N_ELEMENTS(programs); i++) {
        assert_proof(MRSEM("prove", dsp_file("p.dsp", programs[i])), 0, "proved");
    }
}

START_TEST(a_bargraph_is_not_read_in_a_later_loop) {
    const char *program =
        dsp_file("p.dsp", "process(x) = attach(x, x : hbargraph(\"v\", 0, 1)), x;");
    const char *code = generated(program, "-double -vec");
    assert_proof(MRSEM("prove", program, "--against", code), 0, "proved");
    assert_not_proved(MRSEM("prove", program, "--against",
                            edited(code, "output1[i] = ", "output1[i] = 1 ? dsp->fHbargraph0 : ")));
}

START_TEST(bargraphs_of_two_sources_are_compared) {
    const char *meter = "process(x) = attach(x, abs(x + x) : hbargraph(\"v\", 0, 1));";
    const char *const others[][3] = {
        {"process(x) = attach(x, abs(2 * x) : hbargraph(\"v\", 0, 1));", "proved", "rounding\n"},
        {"process(x) = attach(x, abs(x) : hbargraph(\"v\", 0, 1));", "open", "the bargraph /v"},
        {"process(x) = attach(x, abs(x + x) : hbargraph(\"v\", 0, 2));", "proved",
         "except: the bargraph /v has the range [0, 1] in the first side, but [0, 2]"},
        {"process(x) = attach(x, abs(2 * x) : hbargraph(\"h:m/v\", 0, 1));", "proved",
         "except: the bargraph /v is /m/v on the other side"},
        {"process(x) = attach(x, abs(x) : hbargraph(\"h:m/v\", 0, 1));", "open", "the bargraph /v"},
        {"process = _;", "open", "only the first side has the bargraph /v"}};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        Outcome pair = prove_pair("faust", meter, others[i][0]);
        assert_proof(pair, g_str_equal(others[i][1], "open") ? 2 : 0, others[i][1]);
        assert_contains(pair.out, others[i][2]);
    }
    Outcome run =
        MRSEM("prove", dsp_file("p.dsp", meter), "--against", test_file("p.sig", "output I0;", -1));
    assert_proof(run, 0, "proved");
    assert_contains(run.out, "except: only the first side has the bargraph /v");
    const char *inside = "process(h, x) = h, x : ondemand(hbargraph(\"v\", 0, 1));";
    assert_proof(
        prove_pair("faust", inside, "process(h, x) = h, x : ondemand(_) : hbargraph(\"v\", 0, 1);"),
        0, "proved");
    assert_proof(prove_pair("faust", inside,
                            "process(h, x) = h, (x : hbargraph(\"v\", 0, 1)) : ondemand(_);"),
                 2, "open");
}
