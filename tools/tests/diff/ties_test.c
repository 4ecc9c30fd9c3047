// Many ties at once. The other side is a trace of the program with each tie written as a number.
#include "tools/tests/diff/diff_support.h"

// `below(n)` is n, and with other rounding n - 1. `above(n)` is n - 1, and with other rounding n.
#define PRELUDE                                                                                    \
    "import(\"stdfaust.lib\"); t = ba.time; edge(n) = n * ma.SR / 44100;"                          \
    "below(n) = int(edge(n)); above(n) = int(n * (49 * (1 / 49.0)));"                              \
    "bit(set, i) = (set >> i) & 1;"

typedef struct {
    const char *ours, *theirs;
} Pair;

static const char *program(const char *name, const char *process) {
    return dsp_file(name, arena_printf(test_arena(), PRELUDE "process = %s;", process));
}

static void assert_against_trace(const char *verdict, const char *input, Pair pair) {
    const char *trace = test_path("trace.csv");
    ck_assert_int_eq(
        MRSEM("eval", program("b.dsp", pair.theirs), input, "--ticks=1500", "-o", trace).status, 0);
    Outcome outcome = MRSEM("diff", program("a.dsp", pair.ours), input, "--against", trace);
    ck_assert_msg(strstr(outcome.out, arena_printf(test_arena(), ": %s (", verdict)),
                  "%s against %s: %s%s", pair.ours, pair.theirs, outcome.out, outcome.err);
}

static const Pair HONEST[] = {
    // In a row, where no single one brings the output nearer.
    {"seq(i, 12, @(below(20 + i)))", "@(306 - 7)"},
    {"seq(i, 9, @(20 * below(2 + i)))", "@(20 * (54 - 6))"},
    {"seq(i, 5, @(below(20 + i)) : @(above(30 + i)))", "@(110 + 155 + 4)"},
    // One is shared, and each of the others can stand in for it for a while.
    {"_ <: sum(i, 8, @(below(100 + 90 * i) + below(23))) <: _ + @(below(700) + below(23))",
     "_ <: sum(i, 8, @(122 + 90 * i)) <: _ + @(721)"},
    {"_ <: par(i, 6, @(below(100 + 90 * i) + below(23)))",
     "_ <: par(i, 6, @(122 + 90 * i - bit(40, i)))"},
    // All in one number.
    {"*(sum(i, 9, (below(5 + i) - 4 - i) * sqrt(2 + 3 * i)))",
     "*(sum(i, 9, bit(309, i) * sqrt(2 + 3 * i)))"},
    // None shows without the others.
    {"*(1 + prod(i, 8, edge(5 + i) < 5 + i))", "*(2)"},
    {"*(1 + (edge(5) < 5) * (edge(6) >= 6) * (edge(7) < 7) * (edge(8) >= 8) * (edge(9) < 9))",
     "*(2)"},
    // Each puts the next on an edge.
    {"@(below(below(below(100))))", "@(97)"},
    // Of every kind.
    {"@(floor(edge(50))) : @(ceil(edge(60)) * 3) : @(rint(edge(70.5)) * 9) : @(edge(9) > 9)",
     "@(49 + 61 * 3 + 71 * 9 + 1)"},
    {"@(below(40)) : *(1 + fmod(edge(3), 3)) : @(below(50))", "@(88) : *(4)"},
};

START_TEST(any_combination_of_ties_is_rounding) {
    for (size_t i = 0; i < G_N_ELEMENTS(HONEST); i++) {
        assert_against_trace("rounding", "--input=impulse", HONEST[i]);
        assert_against_trace("rounding", "--input=noise", HONEST[i]);
    }
}

START_TEST(ties_hide_no_small_fault) {
    for (size_t i = 0; i < G_N_ELEMENTS(HONEST); i++) {
        const char *wrong =
            arena_printf(test_arena(), "f : par(i, outputs(f), *(%s)) with {f = %s;}",
                         i % 2 ? "1.000001" : "1 + 1e-9 * (t > 1400)", HONEST[i].theirs);
        assert_against_trace("mismatch", "--input=noise", (Pair){HONEST[i].ours, wrong});
    }
}

START_TEST(what_no_combination_gives_is_a_mismatch) {
    const Pair pairs[] = {
        {"seq(i, 7, @(below(20 + i)))", "@(161 - 8)"},
        {"_ <: sum(i, 7, @(below(20 + i)))", "_ <: sum(i, 7, @(20 + i) * (1 + 0.01 * (i == 0)))"},
        {"*(sum(i, 7, below(5 + i)))", "*(56 - 2.5)"},
        {"*(1 + fmod(edge(3), 3))", "*(2)"},
        // One cast cannot go both ways, in two outputs or at two times.
        {"_ <: @(below(50)), @(below(50) + 9)", "_ <: @(49), @(59)"},
        {"@(below(50))", "@(50 - (t > 700))"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_against_trace("mismatch", "--input=noise", pairs[i]);
    }
}

START_TEST(ties_of_two_programs_do_not_add) {
    const char *ours = program("a.dsp", "@(below(100)) : @(below(200))");
    const char *near = program("b.dsp", "@(above(99)) : @(above(199))");
    assert_verdict(DIFF(1, ours, "--against", near, "--ticks=1000", "--input=noise"), "mismatch");
    const char *far = program("c.dsp", "@(above(99)) : @(above(198))");
    assert_verdict(DIFF(1, ours, "--against", far, "--ticks=1000", "--input=noise"), "mismatch");
}

Suite *ties_suite(void) {
    return SUITE_OF("ties", any_combination_of_ties_is_rounding, ties_hide_no_small_fault,
                    what_no_combination_gives_is_a_mismatch, ties_of_two_programs_do_not_add);
}
