// `mrsem diff` with the installed compiler, and with scripts that stand for faulty ones.
#include "tools/diff/config.h"
#include "tools/tests/diff/diff_support.h"

#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

// Controls in groups, with metadata, with no label, and with a line end in the label.
static const char CONTROLS[] = "process = hgroup(\"mix [a:b]\", *(hslider(\"v:in/gain[unit:dB]\", "
                               "0.1, 0, 0.7, 0.1))) + button(\"gate\") + "
                               "nentry(\"\", 1, 0, 3, 1) + hslider(\"two\nlines\", 0, 0, 1, 0.1) * "
                               "checkbox(\"on\") : + ~ *(0.5);";

static const char *plain_program(void) {
    return dsp_file("plain.dsp", "process = *(0.25);");
}

START_TEST(every_back_end_gets_the_same_controls) {
    const char *program = dsp_file("controls.dsp", CONTROLS);
    for (Backend backend = BACKEND_C; backend <= BACKEND_LLVM; backend++) {
        const json_t *results =
            DIFF(0, program, "--backend", backend_name(backend), "--also=-single -vec -lv 1");
        ck_assert_str_eq(text_field(results, 0, "verdict"), "agree");
        ck_assert_str_eq(text_field(results, 1, "verdict"), "agree");
        assert_contains(text_field(results, 1, "config"), " -single -vec -lv 1");
    }
}

START_TEST(a_named_compiler_makes_the_code_that_libfaust_runs) {
    const char *compiler = compiler_script("sed -i s/0.25/0.5/ plain.dsp && exec faust \"$@\"");
    assert_verdict(DIFF(1, plain_program(), "--faust", compiler, "--backend=interp"), "mismatch");
    assert_verdict(DIFF(1, plain_program(), "--faust", compiler, "--backend=llvm"), "mismatch");
}

START_TEST(the_matrix_has_both_precisions_and_the_flags) {
    const json_t *results = DIFF(0, plain_program(), "--matrix", "--backend=interp");
    ck_assert_uint_eq(json_array_size(results), 10);
    ck_assert_str_eq(text_field(results, 1, "config"), "interp -double -mcd 0");
    ck_assert_str_eq(text_field(results, 8, "config"), "interp -single -vec -lv 1");
    assert_verdict(DIFF(0, dsp_file("omp.dsp", "process = (+(1) ~ _) * 2;"), "--faust-flags=-omp"),
                   "agree");
}

static const json_t *with_compiler(int status, const char *script) {
    return DIFF(status, plain_program(), "--faust", compiler_script(script));
}

START_TEST(a_faulty_compiler_is_a_verdict) {
    assert_verdict(with_compiler(1, "faust \"$@\" && sed -i s/0.25/0.2500001/ \"$out\""),
                   "mismatch");
    assert_verdict(with_compiler(1, "echo ERROR : no; exit 1"), "compiler-rejects");
    assert_verdict(with_compiler(1, "echo ASSERT : report this; exit 1"), "compiler-crash");
    assert_verdict(with_compiler(1, "kill -SEGV $$"), "compiler-crash");
    assert_verdict(with_compiler(1, "exit 0"), "compiler-crash");
    assert_verdict(with_compiler(1, "echo nonsense > \"$out\""), "compiler-crash");
    assert_verdict(with_compiler(1, "faust \"$@\" && sed -i 's/0.25/(abort(), 0)/' \"$out\""),
                   "compiler-crash");
    assert_verdict(
        DIFF(2, plain_program(), "--faust", compiler_script("sleep 60"), "--timeout=0.1"),
        "timeout");
}

START_TEST(rejections_are_told_apart) {
    assert_verdict(DIFF(0, dsp_file("a.dsp", "process = nothing;")), "both-reject");
    assert_verdict(DIFF(1, "-e", "output nothing;"), "reference-rejects");
    const json_t *results =
        DIFF(2, dsp_file("b.dsp", "process = ffunction(float mine(float), \"mine.h\", \"\");"));
    assert_verdict(results, "unsupported");
    assert_contains(text_field(results, 0, "message"), "mine");
}

// Only some processors trap on i % 0; either way it is no finding, and hides none.
START_TEST(a_trap_on_an_undefined_operation_is_excused) {
    assert_verdict(DIFF(0, dsp_file("a.dsp", "process = 7 % int(_);"), "--input=1,2,0"),
                   "undefined");
    assert_verdict(DIFF(1, dsp_file("b.dsp", "process = 7 % int(_), 5.5 % 2;"), "--input=1,2,0"),
                   "mismatch");
}

// Its code raises the signal in place of the first output, once an input is 0.
static const char *trapping_compiler(int signal_number) {
    return compiler_script(arena_printf(test_arena(),
                                        "faust \"$@\" && sed -i 's/output0\\[i0\\] =/int "
                                        "raise(int); if (!input0[i0]) raise(%d); &/' "
                                        "\"$out\"",
                                        signal_number));
}

START_TEST(a_trap_is_excused_only_by_what_can_raise_it) {
    const struct {
        const char *second_output;
        int signal_number, status;
        const char *verdict;
    } cases[] = {{"log(x)", SIGSEGV, 1, "compiler-crash"},
                 {"1 / x", SIGFPE, 1, "compiler-crash"},
                 {"int(log(x)) % 7, x @ 3", SIGFPE, 1, "compiler-crash"},
                 {"int(log(x)) % 7, x @ 3", SIGSEGV, 1, "compiler-crash"},
                 {"7 % int(x)", SIGSEGV, 1, "compiler-crash"},
                 {"7 % int(x)", SIGABRT, 1, "compiler-crash"},
                 {"7 % int(x)", SIGFPE, 0, "undefined"},
                 {"7 % (4 - (+(1) ~ _))", SIGFPE, 1, "compiler-crash"}, // a tick later
                 {"log(x) + 7 % int(x)", SIGFPE, 0, "undefined"},
                 {"7 % (int(1 / x) | 1)", SIGFPE, 0, "undefined"},
                 {"rdtable(4, +(1) ~ _, int(1 / x))", SIGSEGV, 0, "undefined"},
                 {"rdtable(4, +(1) ~ _, int(x) + 9), log(x)", SIGSEGV, 1, "compiler-crash"},
                 {"log(x) + select2(x == 0, 7 % int(x), 0)", SIGFPE, 2, "unsupported"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *text =
            arena_printf(test_arena(), "process(x) = x, %s;", cases[i].second_output);
        Outcome run = MRSEM("diff", dsp_file("p.dsp", text), "--input=1,2,0,1", "--ticks=4",
                            "--faust", trapping_compiler(cases[i].signal_number));
        ck_assert_msg(run.status == cases[i].status && strstr(run.out, cases[i].verdict),
                      "%s: %s%s", text, run.out, run.err);
    }
}

START_TEST(the_samples_before_a_trap_are_compared_or_missed_aloud) {
    // The divisor is undefined from the start, and the trap comes later.
    const char *early = dsp_file("p.dsp", "process(x) = x, 5.5 % 2, 7 % (int(1e20 * x) | 1);");
    assert_verdict(DIFF(1, early, "--input=1,2,0", "--faust", trapping_compiler(SIGFPE)),
                   "mismatch");
    const char *whole =
        dsp_file("q.dsp", "process(x) = x, 7 % int(x), fvariable(int count, <math.h>);");
    const char *compiler = trapping_compiler(SIGFPE);
    const json_t *results = DIFF(2, whole, "--input=1,2,0", "--faust", compiler);
    assert_verdict(results, "unsupported");
    assert_contains(text_field(results, 0, "message"), "could not be compared");
    assert_verdict(DIFF(0, whole, "--input=1,2,0", "--faust", compiler, "--block-size=2"),
                   "undefined");
}

START_TEST(the_block_size_is_what_the_program_reads) {
    const char *program =
        dsp_file("a.dsp", "process = fvariable(int count, <math.h>) + hslider(\"x\", 0, 0, 1, 1);");
    assert_verdict(DIFF(0, program, "--block-size=48", "--ticks=100"), "agree");
    assert_verdict(DIFF(2, program, "--set=x=1@5"), "unsupported");
}

START_TEST(rates_and_clocks_go_through_the_export) {
    assert_verdict(DIFF(0, "-e",
                        "input x; input h : int[0, 1]; control g = 1 in [0, 2];"
                        "output vectorize(g * x, 3), up(x, 2), sample(x, h)';"),
                   "agree");
    const char *program = dsp_file("a.dsp", "process = (_ > 0), 0.25 : ondemand(+ ~ _);");
    assert_verdict(DIFF(0, program), "agree");
    const char *knows = compiler_script("sed -i 's/ondemand(+ ~ _)/*/' a.dsp && exec faust \"$@\"");
    assert_verdict(DIFF(1, program, "--faust", knows), "mismatch");
}

START_TEST(both_sides_read_the_same_libraries) {
    ck_assert_int_eq(mkdir(test_path("first"), S_IRWXU) | mkdir(test_path("second"), S_IRWXU), 0);
    dsp_file("first/x.lib", "value = 1;");
    dsp_file("second/x.lib", "value = 2;");
    const char *program = dsp_file("a.dsp", "\xEF\xBB\xBFimport(\"x.lib\"); other = value;");
    assert_verdict(
        DIFF(0, program, "-I", test_path("first"), "-I", test_path("second"), "--process=other"),
        "agree");
}

START_TEST(a_folder_gives_its_results_in_order) {
    const char *other = dsp_file("b.dsp", "process = _;");
    dsp_file("a <&>.dsp", "process = mem;");
    dsp_file("c.sig", "output I0;");
    const json_t *results = DIFF(1, test_path(""), "--against", other, "--jobs=3");
    ck_assert_uint_eq(json_array_size(results), 3);
    assert_verdict(results, "mismatch");
    assert_contains(text_field(results, 2, "file"), "c.sig");
    ck_assert_int_eq(
        MRSEM("diff", test_path(""), "--against", other, "-o", test_path("r.xml")).status, 1);
    assert_contains(file_contents(test_path("r.xml")), "tests=\"3\" failures=\"1\" errors=\"0\"");
    assert_contains(file_contents(test_path("r.xml")), "a &lt;&amp;&gt;.dsp");
    ck_assert_uint_eq(json_array_size(DIFF(2, test_path("missing.dsp"), other, "--against", other)),
                      1);
}

START_TEST(the_command_of_a_mismatch_repeats_it) {
    const char *ours =
        dsp_file("it's.dsp", "g = hslider(\"a gain\", 0, 0, 1, 0.1); process = *(g != g');");
    const char *theirs =
        dsp_file("b.dsp", "g = hslider(\"a gain\", 0, 0, 1, 0.1); process = *(g > g');");
    const json_t *first = DIFF(1, ours, "--against", theirs, "--precision=single");
    g_auto(GStrv) words = NULL;
    ck_assert(g_shell_parse_argv(text_field(first, 0, "command"), NULL, &words, NULL));
    const json_t *again = diff_results(1, (const char *const *)words + 2);
    ck_assert_double_gt(number_field(first, 0, "tick"), 0);
    ck_assert_double_eq(number_field(again, 0, "tick"), number_field(first, 0, "tick"));
    ck_assert_double_eq(number_field(again, 0, "expected"), number_field(first, 0, "expected"));
}

START_TEST(an_overlay_has_both_sides) {
    Outcome outcome = MRSEM("diff", "-e", "output I0@40;", "--against", plain_program(), "-o",
                            test_path("x.svg"));
    assert_contains(outcome.out, "mismatch");
    assert_contains(file_contents(test_path("x.svg")), "out0 &lt;inline&gt;");
    assert_contains(file_contents(test_path("x.svg")), "out0 plain.dsp");
    assert_contains(file_contents(test_path("x.svg")), "out0 difference");
}

static void assert_misuse(const char *option, const char *advice) {
    assert_usage_error(MRSEM("diff", plain_program(), option), advice);
}

START_TEST(a_missing_tool_comes_with_advice) {
    assert_misuse("--faust=/no/such/faust", "install the Faust compiler");
    assert_misuse("--faust-flags=-os", "cannot be given -os");
    assert_misuse("--ticks=0", "no sample");
    assert_misuse("--ticks=1000000000", "memory limit");
    g_setenv("MRSEM_FAUSTWASM", test_path("none"), true);
    assert_misuse("--against=faustwasm", "make faustwasm");
    g_setenv("CC", "false", true);
    assert_misuse("--backend=c", "C compiler fails");
}

static bool is_running(pid_t process) {
    g_autofree char *status = NULL;
    return g_file_get_contents(arena_printf(test_arena(), "/proc/%d/stat", process), &status, NULL,
                               NULL) &&
           !strstr(status, ") Z");
}

static void allow_interrupts(void *data G_GNUC_UNUSED) {
    signal(SIGINT, SIG_DFL);
}

START_TEST(an_interrupt_leaves_no_file_and_no_process) {
    const char *note = test_path("sleeper");
    const char *compiler = compiler_script(
        arena_printf(test_arena(), "sleep 100 & echo $! > pid; mv pid '%s'; wait", note));
    const char *argv[] = {g_getenv("MRSEM"), "diff", plain_program(), "--faust", compiler, NULL};
    ck_assert_int_eq(mkdir(test_path("tmp"), S_IRWXU), 0);
    g_auto(GStrv) environment = g_environ_setenv(g_get_environ(), "TMPDIR", test_path("tmp"), true);
    GPid mrsem = 0;
    ck_assert(g_spawn_async(NULL, (char **)argv, environment, G_SPAWN_DO_NOT_REAP_CHILD,
                            allow_interrupts, NULL, &mrsem, NULL));
    while (access(note, F_OK) != 0) {
        g_usleep(G_USEC_PER_SEC / 50);
    }
    int status = 0;
    kill(mrsem, SIGINT);
    waitpid(mrsem, &status, 0);
    ck_assert(WIFSIGNALED(status) && WTERMSIG(status) == SIGINT);
    ck_assert_int_eq(rmdir(test_path("tmp")), 0);
    pid_t sleeper = (pid_t)strtol(file_contents(note), NULL, 10);
    for (int tenths = 0; tenths < 100 && is_running(sleeper); tenths++) {
        g_usleep(G_USEC_PER_SEC / 10);
    }
    ck_assert(!is_running(sleeper));
}
