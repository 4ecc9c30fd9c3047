// The property engine, on toy laws whose smallest counterexamples are known.
#include "proofs-tests/laws/engine/runner.h"
#include "proofs-tests/laws/engine/shrink.h"
#include "proofs-tests/unit/support.h"

enum { SEEDS = 20 };

static bool numbers_are_small(Trial *trial) {
    int n = choose_between(trial->choices, 0, 1000000);
    return n < 4321 || trial_refute(trial, "%d", n);
}

static bool lists_are_sorted(Trial *trial) {
    bool sorted = true;
    int last = 0;
    for (bool more = true; more;) {
        size_t piece = piece_begin(trial->choices, 1);
        more = choose_chance(trial->choices, 90);
        if (more) {
            int item = choose_between(trial->choices, 0, 99);
            trial_show(trial, "%d", item);
            sorted &= item >= last;
            last = item;
        }
        piece_end(trial->choices, piece);
    }
    return sorted;
}

static const char *choose_tree(Trial *trial, int depth) {
    size_t piece = piece_begin(trial->choices, 1);
    size_t kind = choose_weighted(trial->choices, (unsigned[]){2, 1, depth > 0 ? 6 : 0}, 3);
    const char *text = kind == 0 ? "a" : "b";
    if (kind == 2) {
        const char *left = choose_tree(trial, depth - 1);
        text = arena_printf(trial->arena, "(%s%s)", left, choose_tree(trial, depth - 1));
    }
    piece_end(trial->choices, piece);
    return text;
}

static bool trees_lack_a_pair(Trial *trial) {
    const char *text = choose_tree(trial, 6);
    return !strstr(text, "(ba)") || trial_refute(trial, "%s", text);
}

static bool always(Trial *trial) {
    trial->nontrivial = true;
    return true;
}

static bool vacuously(Trial *trial) {
    trial->nontrivial = choose_chance(trial->choices, 1);
    return true;
}

static bool untestable(Trial *trial) {
    trial_derail(trial, "no subject");
    return true;
}

static LawResult test_toy(Law law, uint64_t seed, int64_t cases) {
    Arena *arena = test_arena();
    law.name = "toy";
    law.cases = 500;
    return law_test(arena, ARENA_COPY(arena, law), &(LawPlan){.seed = seed, .cases = cases});
}

static void assert_shrinks_to(bool (*holds)(Trial *), const char *simplest) {
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        LawResult result = test_toy((Law){.holds = holds}, seed, 0);
        ck_assert_int_eq(result.outcome, OUTCOME_REFUTED);
        ck_assert(!law_came_out_as_expected(&result));
        ck_assert_str_eq(result.counterexample, simplest);
        g_autoptr(GArray) tape = tape_parse(result.tape);
        LawResult replayed =
            law_replay(test_arena(), result.law, &(LawPlan){0}, tape_of_array(tape));
        ck_assert_str_eq(replayed.counterexample, simplest);
    }
}

START_TEST(every_seed_shrinks_to_the_simplest_counterexample_which_replays) {
    assert_shrinks_to(numbers_are_small, "4321\n");
    assert_shrinks_to(lists_are_sorted, "1\n0\n");
    assert_shrinks_to(trees_lack_a_pair, "(ba)\n");
}

START_TEST(a_true_law_runs_the_cases_asked_for) {
    LawResult result = test_toy((Law){.holds = always}, 1, 7);
    ck_assert(law_came_out_as_expected(&result));
    ck_assert_int_eq(result.cases, 7);
    ck_assert_int_eq(result.nontrivial, 7);
    ck_assert_ptr_null(result.counterexample);
}

START_TEST(a_law_expected_to_be_false_must_be_refuted) {
    LawResult result = test_toy((Law){.holds = always, .expected_false = true}, 1, 7);
    ck_assert(!law_came_out_as_expected(&result));
    ck_assert_int_eq(result.cases, LEAST_SEARCH);
    result = test_toy((Law){.holds = lists_are_sorted, .expected_false = true}, 1, 1);
    ck_assert(law_came_out_as_expected(&result));
}

START_TEST(mostly_trivial_cases_fail_a_law) {
    LawResult result = test_toy((Law){.holds = vacuously}, 1, 0);
    ck_assert_int_eq(result.outcome, OUTCOME_VACUOUS);
    ck_assert(!law_came_out_as_expected(&result));
}

START_TEST(an_untestable_case_is_no_counterexample) {
    LawResult result = test_toy((Law){.holds = untestable, .expected_false = true}, 1, 0);
    ck_assert_int_eq(result.outcome, OUTCOME_DERAILED);
    ck_assert(!law_came_out_as_expected(&result));
}

START_TEST(any_tape_replays_within_range) {
    g_autoptr(Choices) choices = choices_replay((Tape){(const uint32_t[]){9, 2, 0}, 3});
    ck_assert_uint_eq(choose(choices, 4), 3);
    ck_assert_uint_eq(choose_weighted(choices, (unsigned[]){1, 1, 0, 1}, 4), 1);
    ck_assert_uint_eq(choose_weighted(choices, (unsigned[]){0, 0, 5}, 3), 2);
    ck_assert_int_eq(choose_between(choices, -3, 3), -3);
    g_autofree char *text = tape_text(choices_tape(choices));
    ck_assert_str_eq(text, "3.1.2");
}

START_TEST(malformed_tapes_are_refused) {
    const char *const texts[] = {"", "1..2", "1.", "-1", "x", "1,2", "99999999999"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        ck_assert_ptr_null(tape_parse(texts[i]));
    }
}

static bool count_call(Choices *choices, void *calls) {
    ++*(int *)calls;
    return choose(choices, 1000000) > 500000;
}

START_TEST(shrinking_keeps_to_its_budget) {
    int calls = 0;
    g_autoptr(GArray) tape = shrink((Tape){(const uint32_t[]){999999}, 1}, count_call, &calls, 12);
    ck_assert_int_eq(calls, 1 + 12);
    ck_assert_uint_gt(tape_of_array(tape).values[0], 500000);
}
