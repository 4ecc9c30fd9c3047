// `mrsem fuzz` with the installed compiler, and with scripts that stand for faulty ones.
#include "tools/tests/diff/diff_support.h"

#define FUZZ(folder, ...) MRSEM("fuzz", "--out", test_path(folder), __VA_ARGS__)

// The stand-ins change the program, since the interpreter back end is the quickest to run.
static const char *faulty_compiler(const char *fault) {
    return compiler_script(arena_printf(test_arena(), "%s\nexec faust \"$@\"", fault));
}

static const char ADDS_FOR_PRODUCTS[] = "sed -i 's/ \\* / + /g' *.dsp";

// The output of a shell script that runs in the test's folder, and must succeed.
static const char *shell(const char *script) {
    const char *argv[] = {"/bin/sh", "-ec", script, NULL};
    char *out = NULL;
    int status = 0;
    ck_assert(g_spawn_sync(test_path("."), (char **)argv, NULL, G_SPAWN_DEFAULT, NULL, NULL, &out,
                           NULL, &status, NULL));
    ck_assert_msg(status == 0, "`%s` failed: %.1500s", script, out);
    return arena_own(test_arena(), out, g_free);
}

// Its first four cases have a slider, and its first ten a product.
#define SEED "--seed=2"

START_TEST(a_planted_fault_becomes_one_small_case_whatever_the_jobs) {
    const char *compiler = faulty_compiler(ADDS_FOR_PRODUCTS);
    Outcome first =
        FUZZ("a", SEED, "--cases=10", "--backend=interp", "--faust", compiler, "--jobs=1");
    Outcome second =
        FUZZ("b", SEED, "--cases=10", "--backend=interp", "--faust", compiler, "--jobs=4");
    ck_assert(first.status == 1 && second.status == 1);
    assert_contains(first.out, "seed 2, 10 cases: ");
    assert_contains(first.err, " cases/s, ");
    shell("diff -r a b");
    const char *found = shell("cat a/*product.dsp");
    assert_contains(found, "\n// eval: ");
    assert_contains(found, "\n// verdict: mismatch\nprocess");
    ck_assert_str_eq(shell("grep -h ^process a/*product.dsp | tr -d -c '*+@/\\n' | uniq"), "*\n");
    ck_assert_int_eq(MRSEM("test", test_path("a")).status, 0);
}

START_TEST(a_crash_is_singled_out_of_its_batch) {
    const char *compiler = faulty_compiler("grep -q hslider *.dsp && kill -SEGV $$");
    Outcome outcome =
        FUZZ("out", SEED, "--cases=4", "--backend=interp", "--faust", compiler, "--format=json");
    assert_prints(outcome, 1, "\"cases\": 4,");
    assert_contains(outcome.out, "\"cause\": \"compiler-crash-signal-11-slider\"");
    assert_contains(shell("cat out/*slider.dsp"),
                    "// verdict: compiler-crash\nprocess = a\nwith {");
}

START_TEST(a_known_cause_does_not_fail_a_campaign) {
    const char *compiler = faulty_compiler(ADDS_FOR_PRODUCTS);
    const char *known = test_file("known.txt", "mismatch-something-else\n", -1);
    for (int status = 1; status >= 0; status--) {
        ck_assert_int_eq(FUZZ("out", SEED, "--cases=10", "--backend=interp", "--faust", compiler,
                              "--known", known)
                             .status,
                         status);
        shell("sed -n 's|^// cause: ||p' out/*.dsp >>known.txt");
    }
}

#define SYNTAX "--features=syntax", "--backend=interp"

START_TEST(the_parsers_agree_on_what_they_accept_and_refuse) {
    Outcome outcome = FUZZ("out", SYNTAX, "--cases=50");
    assert_prints(outcome, 0, " agree, ");
    assert_contains(outcome.out, " both-reject");
}

START_TEST(a_compiler_that_refuses_a_composition_after_a_block_is_found) {
    const char *compiler = faulty_compiler(
        "grep -Eq '; \\} ([:,~]|<:)' *.dsp && echo 'ERROR : syntax error' && exit 1");
    Outcome outcome = FUZZ("out", SYNTAX, "--cases=24", "--faust", compiler);
    ck_assert_int_eq(outcome.status, 1);
    assert_contains(shell("cat out/compiler-rejects-syntax-composition-*"),
                    "// verdict: compiler-rejects\n");
}

START_TEST(a_compiler_that_accepts_too_much_is_found) {
    const char *compiler = faulty_compiler("sed -i '/^e[0-9]* = /d' *.dsp");
    Outcome outcome = FUZZ("out", SYNTAX, "--cases=4", "--faust", compiler);
    ck_assert_int_eq(outcome.status, 1);
    assert_contains(shell("cat out/reference-rejects-syntax*"), "// verdict: reference-rejects\n");
}

START_TEST(an_interrupted_campaign_keeps_its_findings) {
    const char *fault = arena_printf(
        test_arena(), "%s\nls '%s'/*.dsp >/dev/null 2>&1 && kill -TERM $PPID && sleep 1000",
        ADDS_FOR_PRODUCTS, test_path("out"));
    Outcome outcome = FUZZ("out", "--seconds=1000", "--backend=interp", "--jobs=1", "--faust",
                           faulty_compiler(fault));
    assert_prints(outcome, 1, "(interrupted)");
    assert_contains(outcome.out, "\n1 distinct finding");
    assert_contains(shell("cat out/*"), "// verdict: mismatch\n");
}

START_TEST(the_time_limit_ends_a_compiler_that_hangs) {
    assert_reports(
        FUZZ("out", "--seconds=0.5", "--timeout=1000", "--faust", faulty_compiler("sleep 1000")), 2,
        "no case was judged");
}

// GNU parallel's status counts the jobs that failed, as a shard with findings does.
static const char *run_shards(const char *options) {
    g_autofree char *parallel = g_find_program_in_path("parallel");
    const char *command = arena_printf(test_arena(), "\"$MRSEM\" fuzz %s --shard", options);
    const char *script =
        parallel
            ? arena_printf(test_arena(), "HOME=$PWD parallel -q %s {}/2 --out shard{} ::: 1 2",
                           command)
            : arena_printf(test_arena(), "for i in 1 2; do %s $i/2 --out shard$i; done", command);
    return shell(arena_printf(test_arena(), "(%s) 2>&1 || test $? -le 2", script));
}

START_TEST(shards_run_apart_and_merge) {
    const char *printed = run_shards("--seed 4 --cases 60 --backend interp");
    assert_contains(printed, "seed 4, 50 cases: ");
    assert_contains(printed, "; 4 syntax checks");
    assert_contains(printed, "seed 4, 10 cases: ");
    ck_assert_int_eq(FUZZ("all", "--merge", test_path("shard1"), test_path("shard2")).status, 0);
    ck_assert_str_ne(shell("ls all"), "");
    ck_assert_str_eq(shell("ls all"), shell("(ls shard1; ls shard2) | sort -u"));
}

START_TEST(a_merge_keeps_the_shortest_case_of_each_cause) {
    shell("mkdir a b empty out\n"
          "printf '// cause: one\\nprocess = 1 + 1;\\n' > a/one.dsp\n"
          "printf '// cause: one\\n// a long comment\\nprocess = 1;\\n' > b/renamed.dsp\n"
          "printf '// cause: two\\nprocess = 2 + 2;\\n' > a/two.dsp\n"
          "printf '// cause: two\\nprocess = 2;\\n' > out/two.dsp\n"
          "printf '// cause: ../three\\nprocess = 3;\\n' > a/three.dsp");
    assert_reports(FUZZ("out", "--merge", test_path("a"), test_path("b"), test_path("empty")), 0,
                   "three.dsp` is left out");
    ck_assert_str_eq(shell("grep -h process out/*; ls"),
                     "process = 1;\nprocess = 2;\na\nb\nempty\nout\n");
}

START_TEST(wrong_usage_is_explained) {
    static const char *const WRONG[][2] = {
        {"--shard=3/2", "--shard needs I/N"},
        {"--shard=1/0", "--shard needs I/N"},
        {"--cases=0", "--cases needs a whole number"},
        {"--seconds=nan", "--seconds needs a number"},
        {"--seed=x", "--seed needs a whole number"},
        {"--features=syntax,rates", "goes with no other feature"},
        {"--ticks=4", "takes no --ticks"},
        {"--against=a.dsp", "fuzz tests a compiler"},
        {"a.dsp", "goes only with --merge"},
        {"--merge", "--merge takes only folders"},
        {"--faust=/no/such/faust", "/no/such/faust"},
        {"--faust=/bin/false", "not even `process(x) = x;`"},
        {"--out=/dev/null/x", "cannot write in the folder"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(WRONG); i++) {
        assert_reports(FUZZ("out", WRONG[i][0]), 2, WRONG[i][1]);
    }
    assert_contains(MRSEM("fuzz").err, "needs --out");
}
