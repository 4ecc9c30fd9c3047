#include "interp/direct/direct.h"
#include "interp/direct/evaluator.h"
#include "interp/recording.h"
#include "proofs-tests/unit/support.h"

static Run run_of(const Settings *settings, const char *text) {
    const Graph *graph = accepted_program(settings, "a.sig", text)->graph;
    return run_of_outputs(test_arena(), graph, ARENA_NEW(test_arena(), Stimulus, 1));
}

START_TEST(a_signal_has_no_value_off_its_time_domain) {
    Run run = run_of(NULL, "n = n' + 1; output up(n, 2);");
    Evaluator *e = evaluator_new(test_arena(), &run, run.taps, 1);
    e->allowance[0] = 100;
    ck_assert(evaluator_meet(e, run.taps[0], 3));
    ck_assert_double_eq(at(e, run.taps[0], rational_of(test_arena(), 3, 2))->value, 2);
    ck_assert_double_eq(at(e, run.taps[0], rational_of(test_arena(), -1, 2))->value, 0);
    ck_assert_ptr_null(at(e, run.taps[0], rational_of(test_arena(), 1, 3)));
}

// The limit is far below what the history of any one signal would take.
START_TEST(a_filter_runs_a_million_ticks_in_constant_memory) {
    Settings settings = settings_default();
    settings.limits[LIMIT_MEMORY] = 64 << 10;
    Run run = run_of(&settings, "n = n@100 + 1; output n;");
    g_autoptr(Engine) engine = direct_open(&run);
    Block block = {0};
    for (int i = 0; i < 1000; i++) {
        ck_assert(engine->advance(engine, 1000, &block));
    }
    ck_assert_double_eq(block.values[999], 10000);
}

static const char *failure_of(const Settings *settings, const char *text, int64_t ticks) {
    Run run = run_of(settings, text);
    ck_assert_ptr_null(record_run(test_arena(), direct_open, &run, ticks));
    return ((Diagnostic *)g_ptr_array_index(run.graph->context->diagnostics, 0))->message;
}

START_TEST(runaway_work_and_memory_are_limit_errors) {
    Settings settings = settings_default();
    settings.limits[LIMIT_WORK] = 10000;
    settings.limits[LIMIT_MEMORY] = 1 << 20;
    assert_contains(failure_of(&settings, "output hold(1, 2000000000);", 1), "--limit work");
    assert_contains(failure_of(&settings, "n = n' + 1; output hold(hold(n, 1000), 1000);", 1),
                    "--limit work");
    assert_contains(failure_of(&settings, "output rdtable(2, sample(1, 0), 1);", 1),
                    "--limit work");
    assert_contains(failure_of(&settings, "n = n' + 1; output n@(n % 2);", 100000),
                    "--limit memory");
}

START_TEST(a_taint_names_the_operation_that_reached_the_output) {
    Run run = run_of(NULL, "n = n' + 1; d = n - 2; output (1 / d)@2, select2(d == 0, 1 / d, 0);");
    const Block *blocks = record_run(test_arena(), direct_open, &run, 5);
    for (size_t tick = 0; tick < 5; tick++) {
        ck_assert_int_eq(blocks[0].taints[tick] != 0, tick == 3);
        ck_assert_uint_eq(blocks[1].taints[tick], 0);
    }
    Taint taint = blocks[0].taints[3];
    ck_assert_int_eq(taint_hazard(taint), HAZARD_DIVISION);
    ck_assert_int_eq(taint_tick(taint), 1);
    ck_assert_int_eq(graph_node(run.graph, taint_node(taint))->op, OP_DIV);
}

START_TEST(high_precision_survives_delays_and_tables) {
    Settings settings = settings_default();
    settings.bits = 200;
    Run run =
        run_of(&settings,
               "big = 1e30 + 1; output big' - 1e30, rwtable(1, 0, 0, big, 0) - 1e30, int(7.9);");
    const Block *blocks = record_run(test_arena(), direct_open, &run, 2);
    ck_assert_double_eq(blocks[0].values[1], 1);
    ck_assert_double_eq(blocks[1].values[1], 1);
    ck_assert_double_eq(blocks[2].values[1], 7);
}

// The two columns of the table of operators are written apart, so each tests the other.
START_TEST(mpfr_and_double_meanings_agree) {
    const double samples[] = {-3, -1, -0.5, 0, 0.25, 1, 2.5, 7};
    mpfr_t x, y, r;
    mpfr_inits2(53, x, y, r, NULL);
    for (Op op = 0; op_is_numeric(op); op++) {
        for (size_t i = 0; i < 64 && strcmp(operator_of(op)->signature, "ii:i") != 0; i++) {
            double a = operand_letter(op, 0) == 'i' ? saturate(samples[i / 8]) : samples[i / 8];
            double b = op == OP_LDEXP ? saturate(samples[i % 8]) : samples[i % 8];
            mpfr_set_d(x, a, MPFR_RNDN);
            mpfr_set_d(y, b, MPFR_RNDN);
            operator_apply_mpfr(op, r, x, y, MPFR_RNDN);
            double want = operator_apply(op, KIND_FLOAT, a, b);
            double got = mpfr_get_d(r, MPFR_RNDN);
            ck_assert_msg(want == got || (isnan(want) && isnan(got)) ||
                              fabs(want - got) <= 1e-13 * fabs(want),
                          "%s(%g, %g): %g, in MPFR %g", operator_of(op)->name, a, b, want, got);
        }
    }
    mpfr_clears(x, y, r, NULL);
    mpfr_free_cache();
}
