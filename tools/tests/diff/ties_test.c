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
        // The exact value takes all these ties, and is nearer than ours.
        {"*(1 + prod(i, 3, above(5 + i) - 4 - i))", "*(1.9)"},
        // One cast cannot go both ways, in two outputs or at two times.
        {"_ <: @(below(50)), @(below(50) + 9)", "_ <: @(49), @(59)"},
        {"@(below(50))", "@(50 - (t > 700))"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_against_trace("mismatch", "--input=noise", pairs[i]);
    }
}

// Either program may be the one that moves.
static void assert_between_programs_at(const char *verdict, Pair pair, const char *rates) {
    const char *paths[] = {program("a.dsp", pair.ours), program("b.dsp", pair.theirs)};
    for (size_t first = 0; first < 2; first++) {
        Outcome outcome = MRSEM("diff", paths[first], "--against", paths[1 - first], "--ticks=1000",
                                "--sample-rate", rates);
        ck_assert_msg(strstr(outcome.out, arena_printf(test_arena(), ": %s (", verdict)),
                      "%s against %s, order %zu: %s%s", pair.ours, pair.theirs, first, outcome.out,
                      outcome.err);
    }
}

static void assert_between_programs(const char *verdict, Pair pair) {
    assert_between_programs_at(verdict, pair, "44100");
}

START_TEST(only_one_program_moves) {
    const Pair pairs[] = {
        {"_ <: select2(0.1 * 3 >= 0.3, _, fi.lowpass(2, 1000))",
         "_ <: select2(0.1 * 3 >= 0.3, _, fi.lowpass(2, 3000))"},
        {"_ <: _ + 0.5 * below(1) * _'", "_ <: _ + 0.9 * below(1) * _'"},
        {"*(hslider(\"g\", 0.3, 0, 1, 0.1) * 10 >= 3)",
         "*(0.5 * (hslider(\"g\", 0.3, 0, 1, 0.1) * 10 >= 3))"},
        {"*(ma.SR / 1000 >= 44.1)", "*(0.5 * (ma.SR / 1000 >= 44.1))"},
        {"_ <: _ - @(below(1))", "_ <: (_ - @(below(1))) * 0.5"},
        {"*(0.1 * 3 >= 0.3)", "@(7) * 0.5 * (0.1 * 3 >= 0.3)"},
        {"@(below(225))", "@(ceil(edge(223)))"},
        {"@(below(100)) : @(below(200))", "@(above(99)) : @(above(199))"},
        {"@(below(100)) : @(below(200))", "@(above(99)) : @(above(198))"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_between_programs("mismatch", pairs[i]);
    }
    assert_between_programs("rounding",
                            (Pair){"@(below(100)) : @(below(200))", "@(above(100)) : @(199)"});
}

// `g0` is the slider's first value, which differs between the stimuli.
#define SLIDER                                                                                     \
    " with {g = hslider(\"g\", 1, 0.5, 1, 0.01); g0 = select2(t == 0, _, g) ~ _; low = g0 < 0.7;}"

START_TEST(a_constant_goes_one_way_under_all_stimuli) {
    const Pair pairs[] = {
        {"@(below(225)) * g" SLIDER, "@(225 - low) * g" SLIDER},
        {"@(below(225)) * g" SLIDER, "@(224 + low) * g" SLIDER},
        {"@(below(225))", "_ <: @(225 - (_ <: (_' == 1) * (_ == 0) * (t == 1) : max ~ _))"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_between_programs("mismatch", pairs[i]);
    }
}

START_TEST(a_tie_of_literals_goes_one_way_at_all_sample_rates) {
    const char *theirs = "@(30 - (ma.SR > 50000))";
    assert_between_programs_at("mismatch", (Pair){"@(int(0.1 * 300))", theirs}, "44100,96000");
    assert_between_programs_at("rounding", (Pair){"@(int(30.0 * ma.SR / ma.SR))", theirs},
                               "44100,96000");
}

// The first stimulus cannot tell which of two casts is short.
START_TEST(a_later_stimulus_may_correct_a_tie) {
    const char *ours = "@(below(100) * (1 - low) + below(23) + below(200) * low) * g" SLIDER;
    const char *theirs[] = {"@(122 + 100 * low) * g" SLIDER, "@(122 + 101 * low) * g" SLIDER,
                            "@(123 + 99 * low) * g" SLIDER, "@(121 + 101 * low) * g" SLIDER};
    for (size_t i = 0; i < G_N_ELEMENTS(theirs); i++) {
        assert_between_programs("rounding", (Pair){ours, theirs[i]});
    }
    assert_between_programs("mismatch", (Pair){ours, "@(121 + 102 * low) * g" SLIDER});
}

START_TEST(all_users_of_an_operand_see_one_value) {
    const Pair pairs[] = {
        {"*((0.1 * 3 < 0.3) + (0.1 * 3 >= 0.3))", "*(0)"},
        {"*((edge(5) < 5) + (5 <= edge(5)))", "*(2)"},
        {"*((edge(5) < edge(10) / 2) + (edge(10) / 2 <= edge(5)))", "*(2)"},
        {"*((edge(5) < 5) + (edge(5) > 5))", "*(2)"},
        {"*((edge(5) == 5) + (edge(5) < 5))", "*(2)"},
        {"@(below(9) - floor(edge(9)) + 5)", "@(4)"},
        {"@(ceil(edge(9)) - floor(edge(9)))", "@(2)"},
        {"@(below(9) + (edge(9) < 9))", "@(8)"},
        {"*(below(3) + fmod(edge(3), 3))", "*(6)"},
        {"*((x < 5) + (x >= 5)) with {x = edge(5 + (t < 0));}", "*(0)"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_against_trace("mismatch", "--input=noise", pairs[i]);
    }
}

START_TEST(an_operand_may_move_onto_its_edge_or_past_it) {
    const char *ours = "*((x < 49) + 2 * (x <= 49) + 4 * (x == 49) + 8 * (ceil(x) - floor(x)))"
                       "with {x = 49 * (49 * (1 / 49.0));}";
    assert_against_trace("rounding", "--input=noise", (Pair){ours, "*(2 + 4)"});
    assert_against_trace("rounding", "--input=noise", (Pair){ours, "*(8)"});
}

// `rest` is a signal that stays on a tie, so the other side may go either way at any tick.
#define RESTING " with {rest = below(100 + (t < 0)); any = 100 - (t > 1200);}"

START_TEST(a_free_jump_gives_one_of_two_values) {
    const char *ours = "@(rest) * 0.3" RESTING;
    assert_against_trace("rounding", "--input=noise", (Pair){ours, "@(any) * 0.3" RESTING});
    const char *wrong[] = {"@(100) * 0.30001", "@(any) * 0.30001" RESTING,
                           "@(any) * (0.3 + 1e-5 * (t > 1400))" RESTING,
                           "_ <: (@(99) + @(100)) * 0.15"};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong); i++) {
        assert_against_trace("mismatch", "--input=noise", (Pair){ours, wrong[i]});
    }
    assert_between_programs("mismatch", (Pair){ours, "@(rest) * 0.301" RESTING});
    assert_between_programs("mismatch",
                            (Pair){"*(rest == 100)" RESTING, "*(0.5 * (rest == 100))" RESTING});
}

START_TEST(memory_may_mix_the_values_of_a_free_jump) {
    assert_against_trace(
        "rounding", "--input=step",
        (Pair){"*(rest) : si.smooth(0.9)" RESTING, "*(any) : si.smooth(0.9)" RESTING});
    assert_against_trace("rounding", "--input=step",
                         (Pair){"*(rest + rest')" RESTING, "*(any + any')" RESTING});
}
