#include "proofs-tests/unit/support.h"
#include "tools/lib/mrsem.h"

static mrsem_program *load(const char *name, const char *text, const char *option) {
    mrsem_program *program = mrsem_load_text(name, text, (const char *[]){option, NULL});
    return arena_own(test_arena(), program, (GDestroyNotify)mrsem_free);
}

static mrsem_run *start(mrsem_program *program) {
    return arena_own(test_arena(), mrsem_run_new(program), (GDestroyNotify)mrsem_run_free);
}

static const char *last_message(mrsem_program *program) {
    return mrsem_diagnostic_at(program, mrsem_diagnostic_count(program) - 1)->message;
}

START_TEST(a_refused_program_has_only_diagnostics) {
    mrsem_program *program = load("a.sig", "\noutput x;", NULL);
    ck_assert(!mrsem_is_well_typed(program) && !mrsem_check(program) && !mrsem_run_new(program));
    ck_assert_str_eq(mrsem_diagnostic_at(program, 0)->code, "undefined-name");
    ck_assert_uint_eq(mrsem_diagnostic_at(program, 0)->line, 2);
    ck_assert(!mrsem_diagnostic_at(program, 1) && !mrsem_output_at(program, 0));
    assert_contains(last_message(load("a.sig", "output 1;", "speed=3")), "no setting `speed`");
}

START_TEST(outputs_come_at_their_own_rates) {
    mrsem_program *program =
        load("a.sig", "input x : int[0, 9]; output x, v(x, 2);", "engine=both");
    ck_assert(mrsem_check(program));
    ck_assert_str_eq(mrsem_input_at(program, 0)->rate, "2");
    ck_assert_str_eq(mrsem_output_at(program, 1)->type, "[2]int[0,9]");
    mrsem_run *run = start(program);
    size_t count = 0;
    ck_assert(mrsem_run_feed(run, 0, (double[]){1, 2, 3}, 3) && mrsem_run_advance(run, 2));
    ck_assert(mrsem_run_advance(run, 1));
    const double *vector = mrsem_run_output(run, 1, &count);
    ck_assert(count == 1 && vector[0] == 2 && vector[1] == 3);
    ck_assert(!mrsem_run_advance(run, 1));
    assert_contains(last_message(program), "not been fed enough");
}

START_TEST(only_the_direct_engine_takes_controls_on_the_way) {
    mrsem_program *program = load("a.sig", "control g = 1 in [0, 2]; output g;", "engine=stream");
    mrsem_run *run = start(program);
    size_t count = 0;
    ck_assert(mrsem_run_set(run, "g", 2) && mrsem_run_advance(run, 1));
    ck_assert_double_eq(*mrsem_run_output(run, 0, &count), 2);
    ck_assert(!mrsem_run_set(run, "g", 0));
}

// Returns the last sample of a counter that steps by `step`.
static void *count_in_steps(void *step) {
    g_autofree char *text = g_strdup_printf("process = +(%d) ~ _;", GPOINTER_TO_INT(step));
    mrsem_program *program = mrsem_load_text("a.dsp", text, NULL);
    mrsem_run *run = mrsem_run_new(program);
    size_t count = 0;
    int last = mrsem_run_advance(run, 1000) ? (int)mrsem_run_output(run, 0, &count)[999] : 0;
    mrsem_run_free(run);
    mrsem_free(program);
    return GINT_TO_POINTER(last);
}

START_TEST(programs_run_in_threads_of_their_own) {
    GThread *threads[4];
    for (int i = 0; i < 4; i++) {
        threads[i] = g_thread_new("run", count_in_steps, GINT_TO_POINTER(i + 1));
    }
    for (int i = 0; i < 4; i++) {
        ck_assert_int_eq(GPOINTER_TO_INT(g_thread_join(threads[i])), INTMAX_C(1000) * (i + 1));
    }
}
