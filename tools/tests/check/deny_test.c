// A code that --deny takes can fire, or else the command says that it cannot.
#include "proofs-tests/unit/support.h"

// Whether `check --deny CODE` gives that warning. If so, `eval` must, with the witness.
static bool is_witnessed(const char *code, const char *program, const char *option) {
    Outcome run = MRSEM("check", "-e", program, "--deny", code, "--format=json", option);
    const json_t *report = json_of(run);
    const json_t *diagnostics = json_object_get(report, "diagnostics");
    for (size_t i = 0; i < json_array_size(diagnostics); i++) {
        const json_t *diagnostic = json_array_get(diagnostics, i);
        const json_t *witness = json_object_get(diagnostic, "witness");
        if (!g_str_equal(text_of(diagnostic, "code"), code)) {
            continue;
        }
        const char *words[64] = {"eval", "-e", program, "--format=summary"};
        ck_assert_uint_lt(json_array_size(witness), 60);
        for (size_t j = 0; j < json_array_size(witness); j++) {
            words[4 + j] = json_string_value(json_array_get(witness, j));
        }
        const char *warnings = run_mrsem(words).err;
        assert_contains(warnings, text_of(diagnostic, "message"));
        ck_assert(!strstr(warnings, "warning[input]"));
        ck_assert_int_eq(run.status, 1);
        return true;
    }
    ck_assert_int_eq(run.status, 0);
    return false;
}

START_TEST(check_finds_a_decay) {
    const char *const programs[] = {
        "y = 0.5 * y' + I0; output y;",
        "y = 0.5 * y@300 + I0; output y;",
        "y = 0.9 * y@10000 + I0; output y;",
        "input x : float[-0.25, 0]; y = 1.8 * y' - 0.9 * y@2 + x; output y;",
        "control g = 0.5 in [0, 1]; y = 0.99 * y' + 0.01 * g; output y;",
        "control g = 0 in [0, 0.9]; y = g * y' + I0; output y;",
        "input h : int[0, 1]; input x; y = 0.9 * y' + sample(x, h); output hold(y, h);"};
    for (size_t i = 0; i < G_N_ELEMENTS(programs); i++) {
        ck_assert_msg(is_witnessed("denormal", programs[i], "--precision=single"), "%s",
                      programs[i]);
        ck_assert_msg(is_witnessed("denormal", programs[i], "--input-range=-0.5,0.5"), "%s",
                      programs[i]);
    }
    ck_assert(
        is_witnessed("denormal", "process = button(\"go\") : + ~ *(0.9);", "--language=faust"));
    ck_assert(!strstr(MRSEM("check", "-e", programs[0]).err, "denormal"));
}

START_TEST(check_passes_what_cannot_decay) {
    const char *const programs[] = {"output 0.5 * I0' + I0;", "y = y' + 1e-18 * I0; output y;",
                                    "y = 0.9 * y' + I0 + 1e-18; output y;",
                                    "s = 0.9 * y' + I0; y = s * (abs(s) > 1e-15); output y;",
                                    "input x : float[0.5, 1]; y = 0.5 * y' + x; output y;"};
    for (size_t i = 0; i < G_N_ELEMENTS(programs); i++) {
        ck_assert_msg(!is_witnessed("denormal", programs[i], "--precision=single"), "%s",
                      programs[i]);
    }
}

START_TEST(check_finds_an_overflow) {
    ck_assert(is_witnessed("overflow", "control g = 0 in [0, 1000]; output exp(g);", NULL));
    ck_assert(is_witnessed("overflow", "control g = 0 in [0, 1.001]; y = g * y' + I0; output y;",
                           "--input-range=-1,1"));
    ck_assert(!is_witnessed("overflow", "control g = 0 in [0, 100]; output exp(g);", NULL));
}

START_TEST(a_denied_warning_fails_each_command_that_gives_it) {
    const char *program = test_file("p.mmm",
                                    "fn make() { || { self + 1.0 } }\n"
                                    "fn dsp(x: float) { let count = make()\n count() * x }\n",
                                    -1);
    const char *const commands[][2] = {
        {"check"}, {"eval"}, {"response"}, {"diff", "--against=exact"}};
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        ck_assert_int_eq(MRSEM(commands[i][0], program, commands[i][1]).status, 0);
        Outcome run = MRSEM(commands[i][0], program, "--deny=state-reset", commands[i][1]);
        assert_contains(run.err, "warning[state-reset]");
        ck_assert_int_eq(run.status, 1);
    }
    const char *column = test_file("x.csv", "1\n2\n", -1);
    ck_assert_int_eq(MRSEM("diff", "-e", "output I0, I1, I2;", "--against=exact", "--input", column,
                           "--deny=input")
                         .status,
                     1);
    // No result is rounded, and no output shows the state.
    ck_assert_int_eq(
        MRSEM("eval", "-e", "y = 0.5 * y' + I0; output y > 0;", "--ticks=1030", "--deny=denormal")
            .status,
        1);
}

START_TEST(a_denial_that_cannot_fire_says_so) {
    const char *const lines[][4] = {
        {"`check` never gives", "check", "--deny=fragile"},
        {"`eval` never gives", "eval", "--deny=widget"},
        {"`response` never gives", "response", "--deny=denormal"},
        {"`diff` never gives", "diff", "--deny=domain", "--against=exact"},
        {"--verify", "check", "--deny=input"},
        {"--allow", "check", "--deny=domain", "--allow=domain"},
        {"number of bits", "check", "--deny=denormal", "--precision=100"},
        {"number of bits", "eval", "--deny=denormal", "--precision=100"}};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        Outcome run =
            MRSEM(lines[i][1], "-e", "y = 0.5 * y' + I0; output y;", lines[i][2], lines[i][3]);
        assert_reports(run, 0, "warning[unchecked]");
        assert_contains(run.err, lines[i][0]);
    }
}
