// The command `mrsem laws`, and the oracles that the laws trust.
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/oracles/judgement.h"
#include "proofs-tests/laws/oracles/processors.h"
#include "proofs-tests/unit/support.h"

static json_t *first_law_of(Outcome outcome) {
    return item_of(json_of(outcome), "laws", 0);
}

static const char *text_field(const json_t *law, const char *name) {
    const char *text = text_of(law, name);
    ck_assert_msg(text, "no field %s", name);
    return text;
}

START_TEST(json_reports_a_law_that_holds) {
    Outcome outcome = MRSEM("laws", "clock-associativity", "--cases", "30", "--format", "json");
    ck_assert_int_eq(outcome.status, 0);
    const json_t *law = first_law_of(outcome);
    ck_assert_str_eq(text_field(law, "name"), "clock-associativity");
    ck_assert_str_eq(text_field(law, "expected"), "true");
    ck_assert(json_is_true(json_object_get(law, "holds")));
    ck_assert_int_eq(json_integer_value(json_object_get(law, "cases")), 30);
    ck_assert_ptr_null(json_object_get(law, "counterexample"));
}

START_TEST(a_counterexample_replays) {
    Outcome outcome = MRSEM("laws", "clock-commutativity", "--seed=77", "--format=json");
    ck_assert_int_eq(outcome.status, 0);
    const json_t *law = first_law_of(outcome);
    ck_assert_str_eq(text_field(law, "expected"), "false");
    ck_assert(json_is_false(json_object_get(law, "holds")));
    const char *tape = strrchr(text_field(law, "replay"), ' ') + 1;
    Outcome again = MRSEM("laws", "clock-commutativity", "--replay", tape, "--format=json");
    ck_assert_int_eq(again.status, 0);
    ck_assert_str_eq(text_field(first_law_of(again), "counterexample"),
                     text_field(law, "counterexample"));
}

START_TEST(an_unexpected_outcome_is_a_finding) {
    assert_prints(MRSEM("laws", "clock-commutativity", "--replay", "0"), 1, "NOT REFUTED");
}

START_TEST(a_result_depends_on_the_seed_and_not_on_other_laws) {
    const char *alone = MRSEM("laws", "clock-zero", "--seed", "5").out;
    assert_contains(MRSEM("laws", "clock-ident*", "clock-zero", "--seed", "5").out, alone);
    ck_assert_str_ne(MRSEM("laws", "clock-zero", "--seed", "6").out, alone);
}

START_TEST(wrong_usage_is_refused_before_any_law_runs) {
    assert_usage_error(MRSEM("laws", "clock-zero", "clock-asociativity"), "`clock-associativity`");
    assert_usage_error(MRSEM("laws", "--cases", "0"), "--cases");
    assert_usage_error(MRSEM("laws", "--seed", "x"), "--seed");
    assert_usage_error(MRSEM("laws", "--format", "xml"), "xml");
    assert_usage_error(MRSEM("laws", "--replay", "1"), "one law");
    assert_usage_error(MRSEM("laws", "clock-zero", "--replay", "1,2"), "1,2");
}

START_TEST(the_manual_lists_every_law_and_every_slip) {
    const char *laws = file_contents("docs/laws.md"), *slips = file_contents("docs/slips.md");
    const GPtrArray *all = all_laws(test_arena());
    for (guint i = 0; i < all->len; i++) {
        const Law *law = all->pdata[i];
        assert_contains(laws, arena_printf(test_arena(), "`%s`", law->name));
        if (g_str_has_suffix(law->name, "-as-printed")) {
            assert_contains(slips, law->name);
        }
    }
}

// (x0↑2)↓3 + x1↓2 needs the rates 3 k and 4 k.
START_TEST(the_search_finds_every_small_assignment_of_rates) {
    const Term x0 = {.op = OP_ALIAS, .size = 0}, x1 = {.op = OP_ALIAS, .size = 1};
    const Term up = {OP_UP, 2, NULL, 1, {&x0}}, left = {OP_DOWN, 3, NULL, 1, {&up}};
    const Term right = {OP_DOWN, 2, NULL, 1, {&x1}}, sum = {OP_ADD, 0, NULL, 2, {&left, &right}};
    const Equations equations = {.identifier_count = 2, .outputs = {&sum}, .output_count = 1};
    const GArray *found = search_assumptions(test_arena(), &equations);
    ck_assert_uint_eq(found->len, 3);
    for (int64_t k = 1; k <= 3; k++) {
        const Assumptions *gamma = &g_array_index(found, Assumptions, k - 1);
        ck_assert_int_eq(gamma->rates[0], 3 * k);
        ck_assert_int_eq(gamma->rates[1], 4 * k);
        ck_assert_int_eq(judge_term(&sum, gamma).rate, 2 * k);
    }
}

START_TEST(the_integrator_denotes_running_sums_as_far_as_its_input_goes) {
    Arena *arena = test_arena();
    const Diagram *integrator =
        diagram_compose(arena, DIAGRAM_LOOP, diagram_binary(arena, OP_ADD, scalar_bus(arena, 2)),
                        diagram_wires(arena, scalar_bus(arena, 1)));
    ck_assert_str_eq(diagram_text(arena, integrator), "+ ~ _");
    const History input = {4, NULL, (const int32_t[]){1, 2, 3, 4}};
    History sums = denote(arena, integrator, (Sheaf){1, &input}, HORIZON).signals[0];
    const int32_t expected[] = {1, 3, 6, 10};
    ck_assert_uint_eq(sums.support, 4);
    ck_assert_mem_eq(sums.numbers, expected, sizeof expected);
}
