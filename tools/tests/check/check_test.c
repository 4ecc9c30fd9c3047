// `mrsem check` as a user runs it.
#include "proofs-tests/unit/support.h"

START_TEST(text_shows_the_signature_and_the_memory) {
    const char *program = "input h : int[0, 1]; control d = 3 in [0, 256]; y = sample(h@d, h);"
                          "output hold(y, h), rdtable(512, 0.5, h);";
    Outcome run = MRSEM("check", "--all", "-e", program);
    assert_prints(run, 0, "input    h     int[0,1]        rate 1\n");
    assert_contains(run.out, "control  /d    [0,256]         init 3\n");
    assert_contains(run.out, "signal   y     int[0,1]        rate 1 on h\n");
    assert_contains(run.out,
                    "memory: 1 KiB in 1 delay line, 4 KiB in 1 table\nstability: bounded: every "
                    "output stays finite, however the controls move\n<inline>: total\n");
}

START_TEST(json_has_the_fixed_fields) {
    const char *program = "input x; control f \"/a\\\"b\" = 0.5 in [0, 2];\n"
                          "output vectorize(x > 1 / f, 3);";
    Outcome run = MRSEM("check", "--format=json", "-e", program);
    const json_t *report = json_of(run);
    ck_assert_int_eq(run.status, 1);
    ck_assert(json_is_true(json_object_get(report, "well_typed")));
    ck_assert(json_is_false(json_object_get(report, "total")));
    ck_assert_str_eq(text_of(item_of(report, "inputs", 0), "type"), "float[-inf,inf]");
    ck_assert_str_eq(text_of(item_of(report, "inputs", 0), "rate"), "3");
    ck_assert_str_eq(text_of(item_of(report, "outputs", 0), "type"), "[3]int[0,1]");
    ck_assert_str_eq(text_of(item_of(report, "controls", 0), "path"), "/a\"b");
    ck_assert_double_eq(number_of(item_of(report, "controls", 0), "init"), 0.5);
    const json_t *hazard = item_of(report, "diagnostics", 0);
    ck_assert_str_eq(text_of(hazard, "code"), "division-by-zero");
    ck_assert_double_eq(number_of(hazard, "line"), 2);
    ck_assert_double_eq(number_of(hazard, "column"), 24);
    ck_assert_ptr_null(json_object_get(hazard, "witness"));
}

START_TEST(a_rejected_program_has_a_line) {
    const char *paths[] = {test_file("binary.dsp", "\0\1\2\0\0\0\3", 7),
                           test_file("empty.dsp", "", 0), test_file("cut.sig", "output 1 +", -1)};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        Outcome run = MRSEM("check", paths[i], "--format", "json");
        const json_t *report = json_of(run);
        ck_assert_int_eq(run.status, 1);
        ck_assert(json_is_false(json_object_get(report, "well_typed")));
        ck_assert_double_eq(number_of(item_of(report, "diagnostics", 0), "line"), 1);
    }
}

static void assert_witness_triggers(const char *program, const char *precision, const char *code) {
    const char *path =
        test_file(arena_printf(test_arena(), "%u.sig", g_str_hash(program)), program, -1);
    const json_t *hazard =
        item_of(json_of(MRSEM("check", path, "--witness-seconds=60", "--format=json", precision)),
                "diagnostics", 0);
    const json_t *witness = json_object_get(hazard, "witness");
    ck_assert_msg(witness, "no witness for %s", program);
    const char **arguments = ARENA_NEW(test_arena(), const char *, json_array_size(witness) + 3);
    arguments[0] = "eval";
    arguments[1] = path;
    for (size_t i = 0; i < json_array_size(witness); i++) {
        arguments[i + 2] = json_string_value(json_array_get(witness, i));
    }
    ck_assert_str_eq(text_of(hazard, "code"), code);
    assert_contains(run_mrsem(arguments).err, code);
}

START_TEST(a_witness_makes_eval_warn) {
    static const char *const CASES[][2] = {
        {"input d : int[-2, 2]; output 1 / d;", "division-by-zero"},
        {"control g = 1 in [0, 5]; output 1 / (2 * g - 3.3);", "division-by-zero"},
        {"input n : int[0, 100000]; output 7 % (n - 31415);", "division-by-zero"},
        {"control a = 1 in [0, 9]; control b = 0.5 in [0, 1]; output sqrt(8.5 + b - a);", "domain"},
        {"control g = 1 in [-1, 1]; y = 0.999 * y' + 0.001 * g; output log(y + 0.9);", "domain"},
        {"control f = 0 in [-1, 1]; q = p' + f; p = q - floor(q); output rdtable(8, 1, 8 * p);",
         "index-range"},
        {"input x; output int(x);", "cast-overflow"},
        {"control b button; output 1 << (32 * b);", "shift-range"},
        {"input x; input d : float[-1, 10]; output down(x@int(d), 3);", "delay-range"},
        {"n = n' + 1; output rdtable(100, 0.5, n % 101);", "index-range"},
        {"input x : float[2, 3]; output 1 / serialize(vectorize(x, 2));", "division-by-zero"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        assert_witness_triggers(CASES[i][0], "--precision=double", CASES[i][1]);
        assert_witness_triggers(CASES[i][0], "--precision=single", CASES[i][1]);
    }
}

START_TEST(a_witness_sets_only_the_controls_that_matter) {
    Outcome run = MRSEM("check", "--witness", "-e",
                        "control a = 1 in [0, 2]; control b = 1 in [0, 2]; output a + 1 / b;");
    assert_contains(run.err, "' --set /b=0 --ticks 1 ");
    assert_contains(run.out, "1 hazard, 1 witnessed, 0 open\n");
}

START_TEST(a_hazard_that_takes_too_long_stays_open) {
    Outcome run = MRSEM("check", "--witness-seconds", "0.2", "-e", "n = n' + 1; output sqrt(n);");
    assert_reports(run, 1, "no bound was found for this recursion: n is int[");
    assert_contains(run.out, "1 hazard, 0 witnessed, 1 open\n");
}

START_TEST(a_finding_in_a_library_is_folded_and_points_at_the_user) {
    test_file("own.lib", "inverse(x) = 1 / (x - 1);\n", -1);
    Outcome run =
        MRSEM("check", test_file("user.dsp",
                                 "import(\"own.lib\");\n"
                                 "process = par(i, 4, inverse(hslider(\"s%i\", 0, 0, 2, 1)));\n",
                                 -1));
    assert_contains(run.err, "own.lib:1:16: hazard[division-by-zero]: the divisor of `/` may be 0: "
                             "it is float[-1,1] (and 3 more like it here)");
    assert_contains(run.err, "user.dsp:2:21: note: that is in inverse, used here");
    assert_contains(run.err, "its path: `-` <- control /s0");
    assert_contains(run.out, ": 1 hazard\n");
}

START_TEST(allow_excuses_only_its_codes) {
    const char *program = "output 1 / I0, sqrt(I1);";
    Outcome one = MRSEM("check", "-e", program, "--allow", "domain");
    ck_assert_int_eq(one.status, 1);
    ck_assert_ptr_null(strstr(one.err, "domain"));
    Outcome both =
        MRSEM("check", "-e", program, "--allow=domain,division-by-zero", "--format=json");
    ck_assert_int_eq(both.status, 0);
    ck_assert(json_is_false(json_object_get(json_of(both), "total")));
    ck_assert(json_is_true(json_object_get(item_of(json_of(both), "diagnostics", 1), "allowed")));
    ck_assert_int_eq(MRSEM("check", "-e", program, "--allow", "syntax").status, 2);
    ck_assert_int_eq(MRSEM("check", "-e", program, "--input-range=1,2").status, 0);
}

START_TEST(a_folder_is_checked_in_order) {
    test_file("b.sig", "output 1 / I0;", -1);
    test_file("notes.txt", "not a program", -1);
    test_file("c.dsp", "process = ;", -1);
    g_autofree char *folder = g_path_get_dirname(test_file("a.dsp", "process = @(10);", -1));
    assert_prints(MRSEM("check", folder), 1, "3 programs: 1 total, 1 open, 1 rejected\n");
    Outcome with_missing = MRSEM("check", folder, test_path("missing.sig"), "--format=json");
    const json_t *report = json_of(with_missing);
    ck_assert_int_eq(with_missing.status, 2);
    ck_assert_str_eq(text_of(item_of(report, "programs", 1), "file"), test_path("b.sig"));
    ck_assert_str_eq(text_of(item_of(report, "programs", 1), "result"), "open");
    ck_assert_double_eq(number_of(json_object_get(report, "summary"), "programs"), 4);
}

START_TEST(a_report_in_a_file_has_the_findings) {
    const char *path = test_path("report.txt");
    ck_assert_int_eq(MRSEM("check", "-e", "output log(I0);", "-o", path).status, 1);
    assert_contains(file_contents(path), "hazard[domain]");
    const char *kept = test_file("kept.json", "old", -1);
    ck_assert_int_eq(MRSEM("check", test_path("missing.sig"), "-o", kept).status, 2);
    ck_assert_str_eq(file_contents(kept), "old");
}

START_TEST(boxes_are_typed_on_request) {
    Outcome run = MRSEM("check", "--boxes", "--language=faust", "--input-range=-1,1", "-e",
                        "process = *(2) : vectorize(2);");
    assert_contains(run.out, "boxes: (float[-1,1]^f) -> ([2]float[-2,2]^f/2)\n");
}

START_TEST(a_program_with_no_signal_graph_is_not_called_total) {
    Outcome run = MRSEM("check", "--language=mmm", "--format=json", "-e",
                        "fn f(n){ if (n>0) f(n-1)+1 else 0 } fn dsp(x){ f(x) }");
    const json_t *report = json_of(run);
    ck_assert_int_eq(run.status, 0);
    ck_assert(json_is_true(json_object_get(report, "well_typed")));
    ck_assert(json_is_false(json_object_get(report, "total")));
    ck_assert_str_eq(text_of(item_of(report, "outputs", 0), "type"), "float[-inf,inf]");
    assert_contains(text_of(item_of(report, "diagnostics", 0), "message"),
                    "there are no intervals");
}

START_TEST(wrong_usage_is_refused) {
    const char *program = "control g = 1 in [0, 2]; output g;";
    ck_assert_int_eq(MRSEM("check").status, 2);
    ck_assert_int_eq(MRSEM("check", "-e", program, "--set", "g=1").status, 2);
    ck_assert_int_eq(MRSEM("check", "-e", program, "--witness-seconds=0").status, 2);
    ck_assert_int_eq(MRSEM("check", "-e", program, "--verify", "--set", "g=2").status, 0);
    ck_assert_int_eq(
        MRSEM("check", "-e", "output I0;", "--verify", "--input=2", "--input-range=0,1").status, 2);
}

// Each signal reads both its neighbours' pasts, so one sweep carries news only one step.
START_TEST(a_loop_of_thousands_of_delays_is_bounded) {
    enum { SIZE = 2000 };
    g_autoptr(GString) text = g_string_new("input x : float[-1, 1]; output int(s0);\n");
    for (int i = 0; i < SIZE; i++) {
        g_string_append_printf(text, "s%d = x + 0.4 * s%d' + 0.4 * s%d';\n", i,
                               (i + SIZE - 1) % SIZE, (i + 1) % SIZE);
    }
    ck_assert_int_eq(MRSEM("check", test_file("ring.sig", text->str, -1)).status, 0);
}
