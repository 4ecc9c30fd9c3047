// libmrsem's requests against the commands, texts in memory, and stopping.
#include "proofs-tests/unit/support.h"
#include "tools/lib/mrsem.h"

#include <glob.h>
#include <jansson.h>
#include <math.h>

#define OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char POLE[] = "g = hslider(\"g\", 0.5, 0, 0.9, 0.1); process = + ~ *(g);";

static mrsem_program *owned(mrsem_program *program) {
    return arena_own(test_arena(), program, (GDestroyNotify)mrsem_free);
}

static mrsem_program *faust(const char *text) {
    return owned(mrsem_load_text("a.dsp", text, NULL));
}

static const mrsem_diagnostic *last_of(mrsem_program *program) {
    return mrsem_diagnostic_at(program, mrsem_diagnostic_count(program) - 1);
}

static const char *const *files_like(const char *pattern) {
    glob_t *found = ARENA_NEW(test_arena(), glob_t, 1);
    ck_assert_int_eq(glob(pattern, GLOB_BRACE, NULL, found), 0);
    arena_own(test_arena(), found, (GDestroyNotify)globfree);
    return (const char *const *)found->gl_pathv;
}

// The last line that `eval` prints with these options.
static const char *replayed(const char *text, const char *const *options) {
    GPtrArray *words = arena_pointers(test_arena());
    g_ptr_array_add(words, "eval");
    g_ptr_array_add(words, (char *)test_file("replayed.dsp", text, -1));
    g_ptr_array_add(words, "--format=csv");
    do {
        g_ptr_array_add(words, (char *)*options);
    } while (*options++);
    char *out = arena_strdup(test_arena(), run_mrsem((const char *const *)words->pdata).out);
    return strrchr(g_strchomp(out), '\n') + 1;
}

// The first sample of a new run, or NaN.
static double first_sample(mrsem_program *program) {
    mrsem_run *run = mrsem_run_new(program);
    size_t count = 0;
    double sample = run && mrsem_run_advance(run, 1) ? *mrsem_run_output(run, 0, &count) : NAN;
    mrsem_run_free(run);
    return sample;
}

// ---- The same answers as the commands

static void assert_assessed_alike(const char *path) {
    const json_t *report = json_of(MRSEM("check", path, "--format=json"));
    mrsem_program *program = owned(mrsem_load_file(path, NULL));
    ck_assert_int_eq(mrsem_check(program), json_is_true(json_object_get(report, "total")));
    const mrsem_assessment *found = mrsem_assess(program, NULL);
    ck_assert_str_eq(found ? found->result : "rejected", text_of(report, "result"));
    if (!found) {
        return;
    }
    ck_assert_str_eq(found->stability, text_of(report, "stability"));
    ck_assert_pstr_eq(found->why_open ? found->why_open->message : NULL,
                      text_of(json_object_get(report, "stability_note"), "message"));
    const json_t *diagnostics = json_object_get(report, "diagnostics");
    size_t count = 0;
    for (; found->diagnostics[count]; count++) {
        ck_assert_pstr_eq(found->diagnostics[count]->message,
                          text_of(json_array_get(diagnostics, count), "message"));
    }
    ck_assert_uint_eq(count, json_array_size(diagnostics));
}

START_TEST(assessments_are_those_of_check) {
    for (const char *const *path =
             files_like("corpus/{stability,checker,examples,mmm}/*.{dsp,sig,mmm}");
         *path; path++) {
        assert_assessed_alike(*path);
    }
}

START_TEST(proofs_are_those_of_prove) {
    for (const char *const *other = files_like("corpus/proved/*.other.dsp"); *other; other++) {
        const char *path = arena_printf(test_arena(), "%.*s.dsp",
                                        (int)(strstr(*other, ".other") - *other), *other);
        const json_t *report = json_of(MRSEM("prove", path, "--against", *other, "--format=json"));
        const json_t *result = item_of(report, "results", 0);
        const mrsem_proof *proof =
            mrsem_prove(owned(mrsem_load_file(path, NULL)), *other, NULL, NULL);
        ck_assert_str_eq(proof->verdict, text_of(result, "verdict"));
        ck_assert_uint_eq(proof->sample_rate_count,
                          json_array_size(json_object_get(result, "sample_rates")));
        ck_assert_double_eq(proof->difference ? proof->difference->tick : 0,
                            number_of(result, "tick"));
    }
}

START_TEST(explanations_and_responses_are_those_of_the_commands) {
    const char *path = test_file("pole.dsp", POLE, -1);
    mrsem_program *program = owned(mrsem_load_file(path, NULL));
    ck_assert_str_eq(
        mrsem_explain(program, OPTIONS("at=2", "depth=3", "set=g=0.25", "input=noise")),
        MRSEM("explain", path, "--at=2", "--depth=3", "--set=g=0.25", "--input=noise").out);
    ck_assert_str_eq(mrsem_explain(program, NULL), MRSEM("explain", path).out);
    const mrsem_response *response = mrsem_measure_response(program, NULL);
    g_auto(GStrv) lines = g_strsplit(MRSEM("response", path).out, "\n", -1);
    ck_assert_uint_eq(g_strv_length(lines), response->count + 2);
    for (size_t i = 0; i < response->count; i++) {
        char *rest = NULL;
        ck_assert_double_eq(g_ascii_strtod(lines[i + 1], &rest), response->hertz[i]);
        ck_assert_double_eq(g_ascii_strtod(rest + 1, &rest), response->decibels[0][i]);
        ck_assert_double_eq(g_ascii_strtod(rest + 1, &rest), response->degrees[0][i]);
    }
}

// ---- Each request

START_TEST(diagnostics_have_ends_and_notes) {
    const mrsem_diagnostic *error = last_of(faust("process =\n /* é */ missing;"));
    ck_assert(error->line == 2 && error->column == 10);
    ck_assert(error->end_line == 2 && error->end_column == 17);
    ck_assert(!error->notes[0] && !error->witness);
    mrsem_program *program = faust("import(\"stdfaust.lib\");\nprocess = ba.hz2midikey;");
    ck_assert(!mrsem_check(program));
    ck_assert_str_ne(last_of(program)->notes[0]->file, last_of(program)->file);
    ck_assert_uint_gt(last_of(program)->notes[0]->end_column, last_of(program)->notes[0]->column);
}

START_TEST(witnesses_replay) {
    const char *text = "process = 1 / hslider(\"d\", 1, 0, 2, 1);";
    mrsem_program *program = faust(text);
    ck_assert_str_eq(mrsem_assess(program, NULL)->result, "open");
    const mrsem_assessment *found = mrsem_assess(program, OPTIONS("witness-seconds=60"));
    ck_assert_str_eq(found->result, "witnessed");
    assert_contains(replayed(text, found->diagnostics[0]->witness), "inf");
    ck_assert(!found->diagnostics[1] && mrsem_diagnostic_count(program) == 0);
}

START_TEST(check_adds_only_hazards_and_only_once) {
    mrsem_program *program = faust("process = + ~ *(2), 1 / hslider(\"d\", 1, 0, 2, 1);");
    ck_assert_str_eq(mrsem_assess(program, NULL)->stability, "blows-up");
    ck_assert(!mrsem_check(program) && !mrsem_check(program));
    ck_assert_uint_eq(mrsem_diagnostic_count(program), 1);
    ck_assert_str_eq(last_of(program)->code, "division-by-zero");
}

START_TEST(several_sample_rates_are_covered) {
    const char *text = "process = 1 / (fconstant(int fSamplingFreq, <math.h>) - 48000);";
    ck_assert(mrsem_check(faust(text)));
    mrsem_program *program =
        owned(mrsem_load_text("a.dsp", text, OPTIONS("sample-rate=48001,48000")));
    ck_assert(!mrsem_check(program));
    ck_assert_str_eq(mrsem_assess(program, NULL)->result, "open");
    ck_assert_double_eq(first_sample(program), 1);
    ck_assert_str_eq(mrsem_output_at(program, 0)->type, "float[1,1]");
    const mrsem_proof *proof = mrsem_prove(program, "b.dsp", text, NULL);
    ck_assert(proof->sample_rate_count == 1 && proof->sample_rates[0] == 48001);
    assert_contains(proof->message, "at 48000 Hz");
}

START_TEST(a_refutation_has_its_stimulus_and_difference) {
    mrsem_program *program = faust("process = _ <: _, @(3) * 2;");
    const mrsem_proof *proof =
        mrsem_prove(program, "b.dsp", "process = _ <: _, (*(2) : @(3));", NULL);
    ck_assert_str_eq(proof->verdict, "proved");
    ck_assert(!proof->message && !proof->stimulus && !proof->difference);
    proof = mrsem_prove(program, "b.dsp", "\nwrong = _ <: _, @(3) * 5;",
                        OPTIONS("against-process=wrong"));
    ck_assert_str_eq(proof->verdict, "refuted");
    ck_assert(proof->difference->output == 1 && proof->difference->tick == 3);
    ck_assert(proof->difference->value == 2 && proof->difference->other_value == 5);
    ck_assert(g_strv_contains(proof->stimulus, "impulse"));
    ck_assert_str_eq(proof->other_place->file, "b.dsp");
    ck_assert(proof->place->line == 1 && proof->other_place->line == 2);
    proof = mrsem_prove(program, "b.sig", "input x : float; output x;", NULL);
    ck_assert_str_eq(proof->verdict, "refuted");
    ck_assert(proof->message && !proof->difference);
    ck_assert_str_eq(mrsem_prove(program, "b.dsp", "process = ;", NULL)->verdict, "unsupported");
}

START_TEST(a_proof_gives_its_certificate_when_asked) {
    mrsem_program *program = faust("process = *(2);");
    const char *const *asked = OPTIONS("certificate=smt-lib");
    assert_contains(mrsem_prove(program, "b.dsp", "process = _ <: +;", asked)->certificate,
                    "; algebra: ");
    ck_assert_ptr_null(mrsem_prove(program, "b.dsp", "process = _ <: +;", NULL)->certificate);
    ck_assert_ptr_null(mrsem_prove(program, "b.dsp", "process = _;", asked)->certificate);
    ck_assert_ptr_null(mrsem_prove(program, "b.dsp", "process = _;", OPTIONS("certificate=coq")));
}

START_TEST(a_bound_is_reported_alike_in_text_json_and_c) {
    const char *near = test_file("near.dsp", "process = + ~ *(0.333333333333);", -1);
    const char *path = test_file("third.dsp", "process = + ~ *(1 / 3);", -1);
    mrsem_program *program = owned(mrsem_load_file(path, NULL));
    double bound = mrsem_prove(program, near, NULL, NULL)->bound_db;
    // The true peak is 7.5e-13, at 0 Hz.
    ck_assert(bound >= -242.5 && bound <= -242.5 + 7);
    assert_prints(MRSEM("prove", path, "--against", near), 0,
                  arena_printf(test_arena(), "differ by %.0f dB at most", bound));
    const json_t *report = json_of(MRSEM("prove", path, "--against", near, "--format=json"));
    ck_assert_double_eq(number_of(item_of(report, "results", 0), "bound_db"), bound);

    ck_assert(isnan(mrsem_prove(program, path, NULL, NULL)->bound_db));
    ck_assert(isnan(mrsem_prove(program, "far.dsp", "process = + ~ *(0.3333);", NULL)->bound_db));
    ck_assert(!strstr(MRSEM("prove", path, "--against", path).out, " dB"));
    ck_assert(!strstr(MRSEM("prove", path, "--against", path, "--format=json").out, "bound_db"));
}

START_TEST(a_proof_takes_pairs_and_remarks_on_them) {
    mrsem_program *program = faust("process = checkbox(\"a\") - checkbox(\"b\");");
    const char *text = "process = checkbox(\"c\") - checkbox(\"d\");";
    const mrsem_proof *proof = mrsem_prove(program, "b.dsp", text, NULL);
    ck_assert_str_eq(proof->verdict, "open");
    assert_contains(proof->message, "--pair");
    proof = mrsem_prove(program, "b.dsp", text, OPTIONS("pair=a=c", "pair=b=d"));
    ck_assert_str_eq(proof->verdict, "proved");
    assert_contains(proof->remarks[0]->message, "/a is paired with /c");
    ck_assert(proof->remarks[1]->line == 1 && !proof->remarks[2]);
    proof = mrsem_prove(program, "b.dsp", text, OPTIONS("pair=a=d", "pair=b=c"));
    ck_assert_str_eq(proof->verdict, "refuted");
    ck_assert_ptr_null(mrsem_prove(program, "b.dsp", text, OPTIONS("pair=a=absent")));
    assert_contains(last_of(program)->message, "absent");
    ck_assert_ptr_null(mrsem_prove(program, "b.dsp", "process = ;", NULL)->remarks[0]);
    ck_assert_ptr_null(proof->exceptions[0]);
    proof = mrsem_prove(faust("process = hbargraph(\"v\", 0, 1);"), "b.dsp",
                        "process = hbargraph(\"v\", 0, 2);", NULL);
    assert_contains(proof->exceptions[0], "the bargraph /v has the range");
}

START_TEST(a_response_follows_its_settings) {
    const mrsem_response *response =
        mrsem_measure_response(faust(POLE), OPTIONS("hz=22050,100", "set=g=0.25"));
    ck_assert(response->count == 2 && response->hertz[1] == 22050 && !response->diagnostics[0]);
    ck_assert_double_eq_tol(response->decibels[0][1], -20 * log10(1.25), 1e-9);
    response = mrsem_measure_response(faust("process = _, atan;"), OPTIONS("hz=100", "in=1"));
    ck_assert_str_eq(response->diagnostics[0]->code, "nonlinear");
}

static void assert_refused(mrsem_program *program, const void *answer, const char *reason) {
    ck_assert_ptr_null(answer);
    assert_contains(last_of(program)->message, reason);
}

START_TEST(a_wrong_request_fails_and_harms_no_other) {
    mrsem_program *p = faust(POLE);
    assert_refused(p, mrsem_assess(p, OPTIONS("witness-seconds=-1")), "positive");
    assert_refused(p, mrsem_assess(p, OPTIONS("hz=1")), "not `hz`");
    assert_refused(p, mrsem_explain(p, OPTIONS("at")), "NAME=VALUE");
    assert_refused(p, mrsem_explain(p, OPTIONS("at=soon")), "takes a time");
    assert_refused(p, mrsem_explain(p, OPTIONS("signal=nothing")), "nothing");
    assert_refused(p, mrsem_measure_response(p, OPTIONS("hz=1e9")), "up to 22050");
    assert_refused(p, mrsem_measure_response(p, OPTIONS("in=1")), "input 1");
    assert_refused(p, mrsem_measure_response(p, OPTIONS("set=g=7")), "7");
    assert_refused(p, mrsem_prove(p, test_path("absent.dsp"), NULL, NULL), "cannot read");
    assert_refused(p, mrsem_prove(p, "a.c", "", NULL), "generated code");
    ck_assert(!mrsem_load(p, "a.dsp", POLE) && !mrsem_add_text(p, "b.lib", ""));
    ck_assert(mrsem_check(p));
    ck_assert_str_eq(mrsem_assess(p, NULL)->stability, "stable");
    p = faust("process = ;");
    assert_refused(p, mrsem_explain(p, NULL), "no program");
    ck_assert(!mrsem_assess(p, NULL) && !mrsem_prove(p, "a.dsp", POLE, NULL) &&
              !mrsem_measure_response(p, NULL));
    ck_assert(!mrsem_load(owned(mrsem_new(OPTIONS("speed=3"))), "a.dsp", POLE));
}

START_TEST(a_block_past_the_memory_limit_is_refused) {
    mrsem_program *program = owned(mrsem_load_text("a.mmm", "fn dsp() { self + 1 }", NULL));
    mrsem_run *run = mrsem_run_new(program);
    ck_assert(!mrsem_run_advance(run, (size_t)1 << 32));
    ck_assert_str_eq(last_of(program)->code, "limit");
    mrsem_run_free(run);
    ck_assert_double_eq(first_sample(program), 1);
}

// ---- Texts in memory

START_TEST(imports_come_from_memory) {
    const char *text = "import(\"lib/a.lib\"); process = a;";
    mrsem_program *program = owned(mrsem_new(NULL));
    ck_assert(mrsem_add_text(program, "nowhere/main.dsp", text));
    ck_assert(mrsem_add_text(program, "nowhere/lib/a.lib", "a = library(\"../b.lib\").b + 1;"));
    ck_assert(!mrsem_load(program, "nowhere/main.dsp", NULL));
    assert_contains(last_of(program)->message, "cannot find");
    ck_assert(mrsem_add_text(program, "./nowhere/b.lib", "b = 2;"));
    ck_assert(mrsem_load(program, "nowhere/main.dsp", NULL));
    ck_assert_double_eq(first_sample(program), 3);
    ck_assert_str_eq(mrsem_prove(program, "nowhere/other.dsp", text, NULL)->verdict, "proved");
}

START_TEST(a_text_hides_its_file_and_a_loaded_program_needs_none) {
    const char *library = test_file("a.lib", "a = 1;", -1);
    const char *path = test_file("main.dsp", "import(\"a.lib\"); process = a;", -1);
    mrsem_program *plain = owned(mrsem_load_file(path, NULL));
    mrsem_program *program = owned(mrsem_new(NULL));
    ck_assert(mrsem_add_text(program, library, "a = 2;") && mrsem_load(program, path, NULL));
    ck_assert(first_sample(plain) == 1 && first_sample(program) == 2);
    ck_assert(remove(library) == 0 && remove(path) == 0 && mrsem_check(plain));
}

// ---- Stopping

static void assert_stopped(mrsem_program *program, bool has_answer, size_t *count,
                           const char *why) {
    ck_assert(!has_answer);
    ck_assert_uint_eq(mrsem_diagnostic_count(program), ++*count);
    ck_assert_str_eq(last_of(program)->code, "stopped");
    assert_contains(last_of(program)->message, why);
}

// A timeout that is shorter than the clock's step has passed from the start.
static void set_stop(mrsem_program *program, bool by_time, bool is_on) {
    if (by_time) {
        mrsem_set_timeout(program, is_on ? 1e-9 : 0);
    } else {
        (is_on ? mrsem_cancel : mrsem_resume)(program);
    }
}

START_TEST(a_stopped_call_has_no_answer_and_leaves_no_trace) {
    const char *text = "s = hslider(\"s\", 1, 1, 2, 1); process = 1 / s, highest(s), !;";
    for (int by_time = 0; by_time < 2; by_time++) {
        const char *why = by_time ? "out of time" : "cancelled";
        size_t count = 0;
        mrsem_program *p = owned(mrsem_new(NULL));
        set_stop(p, by_time, true);
        assert_stopped(p, mrsem_load(p, "a.dsp", text) || mrsem_is_well_typed(p), &count, why);
        set_stop(p, by_time, false);
        ck_assert(mrsem_load(p, "a.dsp", text));
        set_stop(p, by_time, true);
        assert_stopped(p, mrsem_check(p), &count, why);
        assert_stopped(p, mrsem_assess(p, NULL), &count, why);
        assert_stopped(p, mrsem_prove(p, "b.dsp", text, NULL), &count, why);
        assert_stopped(p, mrsem_measure_response(p, NULL), &count, why);
        assert_stopped(p, mrsem_explain(p, NULL), &count, why);
        assert_stopped(p, !isnan(first_sample(p)), &count, why);
        ck_assert_str_eq(mrsem_output_at(p, 0)->type, "float[0.5,1]");
        set_stop(p, by_time, false);
        ck_assert(mrsem_check(p) && mrsem_measure_response(p, NULL) && mrsem_explain(p, NULL));
        ck_assert_str_eq(mrsem_assess(p, NULL)->stability, "bounded");
        ck_assert_str_eq(mrsem_prove(p, "b.dsp", text, NULL)->verdict, "proved");
        ck_assert_uint_eq(mrsem_diagnostic_count(p), count);
    }
}

// Wherever the deadline falls, the first answer that comes is the whole one.
START_TEST(growing_timeouts_give_no_other_answer) {
    const char *unstable = "g = hslider(\"g\", 0.5, 0, 1.1, 0.1); process = + ~ *(g);";
    mrsem_program *program = faust(unstable);
    const mrsem_assessment *found = NULL;
    const mrsem_proof *proof = NULL;
    for (double seconds = 1e-6; !found || !proof; seconds *= 1.2) {
        mrsem_set_timeout(program, seconds);
        found = found ? found : mrsem_assess(program, NULL);
        proof = proof ? proof : mrsem_prove(program, "b.dsp", "process = + ~ *(0.5);", NULL);
        ck_assert(!last_of(program) || g_str_equal(last_of(program)->code, "stopped"));
    }
    ck_assert_str_eq(found->stability, "blows-up");
    ck_assert_str_eq(proof->verdict, "refuted");
}

static void *cancel_soon(void *program) {
    g_usleep(20000);
    mrsem_cancel(program);
    return NULL;
}

// None of this would end by itself.
START_TEST(another_thread_cancels) {
    size_t count = 0;
    mrsem_program *program = owned(mrsem_new(OPTIONS("limit=steps=1e15", "limit=memory=1e15")));
    GThread *thread = g_thread_new("cancel", cancel_soon, program);
    const char *endless = "process = sum(i, 100000, sum(j, 100000, sum(k, 100000, i + j + k)));";
    assert_stopped(program, mrsem_load(program, "a.dsp", endless), &count, "cancelled");
    g_thread_join(thread);
    for (const char *const *engine = OPTIONS("engine=direct", "engine=stream"); *engine; engine++) {
        program = owned(mrsem_load_text("a.dsp", "process = +(1) ~ _;", OPTIONS(*engine)));
        mrsem_run *run = mrsem_run_new(program);
        thread = g_thread_new("cancel", cancel_soon, program);
        while (mrsem_run_advance(run, 1000000)) {
        }
        assert_stopped(program, false, &(size_t){0}, "cancelled");
        g_thread_join(thread);
        mrsem_run_free(run);
    }
}

// Returns whether every answer is right.
static void *ask_all(void *is_unstable) {
    const char *text = is_unstable ? "process = + ~ *(1.5);" : "process = + ~ *(0.5);";
    mrsem_program *program = mrsem_load_text("a.dsp", text, NULL);
    bool is_right =
        g_str_equal(mrsem_assess(program, NULL)->stability, is_unstable ? "blows-up" : "stable") &&
        g_str_equal(mrsem_prove(program, "b.dsp", "process = + ~ /(2);", NULL)->verdict,
                    is_unstable ? "refuted" : "proved") &&
        strstr(mrsem_explain(program, OPTIONS("at=2")), is_unstable ? "2.25" : "0.25") &&
        !mrsem_measure_response(program, OPTIONS("hz=100"))->diagnostics[0] == !is_unstable;
    mrsem_free(program);
    return GINT_TO_POINTER(is_right);
}

START_TEST(two_threads_ask_at_once) {
    GThread *other = g_thread_new("ask", ask_all, GINT_TO_POINTER(true));
    ck_assert(ask_all(NULL));
    ck_assert(g_thread_join(other));
}
