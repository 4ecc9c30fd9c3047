// What `mrsem fuzz` generates, without a compiler.
#include "proofs-tests/unit/support.h"
#include "tools/fuzz/generating/fragile.h"
#include "tools/fuzz/generating/generator.h"
#include "tools/fuzz/generating/render.h"
#include "tools/fuzz/generating/steer.h"
#include "tools/fuzz/generating/syntax_cases.h"
#include "tools/fuzz/plan.h"

static Lab test_lab(void) {
    return (Lab){.arena = test_arena(), .settings = &test_context(NULL)->settings};
}

static const Expression *whole_of(const GPtrArray *specimens, size_t index) {
    return ((const Specimen *)specimens->pdata[index])->whole;
}

static const char *source_of(const Expression *expression) {
    return render(test_arena(), &expression, 1, RUN_TICKS).text;
}

static const Expression *number(double value) {
    return expression_literal(test_arena(), value == floor(value) ? KIND_INT : KIND_FLOAT, value);
}

static const Expression *swing(double low, double high) {
    return expression_slider(test_arena(), KIND_FLOAT, low, high, (double[]){low, high}, 2);
}

static const Expression *apply(const char *form, const Expression *first,
                               const Expression *second) {
    return expression_apply(test_arena(), form, first, second);
}

static Observation observed(const Expression *expression) {
    Lab lab = test_lab();
    Observation seen;
    ck_assert_msg(observe(&lab, expression, &seen), "not fit: %s", source_of(expression));
    return seen;
}

START_TEST(a_batch_depends_on_its_seed_and_number_alone) {
    Lab lab = test_lab();
    const GPtrArray *longer = generate_batch(&lab, 5, 2, 30);
    const GPtrArray *shorter = generate_batch(&lab, 5, 2, 20);
    const GPtrArray *other_seed = generate_batch(&lab, 5 + (UINT64_C(1) << 32), 2, 20);
    const GPtrArray *other_batch = generate_batch(&lab, 5, 3, 20);
    for (size_t i = 0; i < shorter->len; i++) {
        const char *text = source_of(whole_of(shorter, i));
        ck_assert_str_eq(text, source_of(whole_of(longer, i)));
        ck_assert_str_ne(text, source_of(whole_of(other_seed, i)));
        ck_assert_str_ne(text, source_of(whole_of(other_batch, i)));
    }
}

static const Form *missing_form(GHashTable *seen) {
    size_t count = 0;
    const Form *forms = all_forms(&count);
    for (size_t i = 0; i < count; i++) {
        if (!g_hash_table_contains(seen, &forms[i])) {
            return &forms[i];
        }
    }
    return NULL;
}

// A form that the reference always rejected would silently drop out of every campaign. A fragile
// one is in few batches.
START_TEST(every_form_is_generated) {
    Lab lab = test_lab();
    GHashTable *seen = arena_table(test_arena(), NULL, NULL);
    for (uint64_t batch = 0; batch < 400 && missing_form(seen); batch++) {
        lab.features = batch % 8 == 7 ? ~0U : 0;
        const GPtrArray *specimens = generate_batch(&lab, 2, batch, 60);
        for (size_t i = 0; i < specimens->len; i++) {
            const GPtrArray *parts = expression_parts(test_arena(), whole_of(specimens, i));
            for (size_t j = 0; j < parts->len; j++) {
                g_hash_table_add(seen, (Form *)((const Expression *)parts->pdata[j])->form);
            }
        }
    }
    const Form *missing = missing_form(seen);
    ck_assert_msg(!missing, "never made: %s", missing ? missing->pattern : "");
}

START_TEST(a_copied_case_outlives_its_batch) {
    enum { COUNT = 200 };
    Lab lab = {.arena = arena_new(), .settings = test_lab().settings};
    const GPtrArray *specimens = generate_batch(&lab, 3, 0, COUNT);
    const Specimen *copies[COUNT];
    const char *texts[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        copies[i] = specimen_copy(test_arena(), specimens->pdata[i]);
        texts[i] = source_of(whole_of(specimens, i));
    }
    arena_free(lab.arena);
    for (size_t i = 0; i < COUNT; i++) {
        ck_assert_str_eq(source_of(copies[i]->whole), texts[i]);
    }
}

START_TEST(a_case_means_the_same_in_a_batch_as_alone) {
    enum { COUNT = 100 };
    Lab lab = test_lab();
    const GPtrArray *specimens = generate_batch(&lab, 9, 0, COUNT);
    const Expression *expressions[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        expressions[i] = whole_of(specimens, i);
    }
    Rendering batch = render(test_arena(), expressions, COUNT, RUN_TICKS);
    const Program *program = accepted_program(NULL, "batch.dsp", batch.text);
    Run run = {program->graph,
               stimulus_open(test_arena(), program->graph, &batch.stimulus),
               output_nodes(test_arena(), program->graph),
               COUNT,
               NULL,
               NULL};
    const Block *outputs = program_record(test_arena(), program, ENGINE_BOTH, &run, RUN_TICKS);
    ck_assert_ptr_nonnull(outputs);
    for (size_t i = 0; i < COUNT; i++) {
        Observation alone = observed(expressions[i]);
        for (size_t tick = 0; tick < RUN_TICKS; tick++) {
            ck_assert(outputs[i].values[tick] == alone.values[tick]);
            ck_assert(!taint_excuses(outputs[i].taints[tick]));
        }
    }
}

START_TEST(undefined_and_ill_conditioned_cases_are_not_fit) {
    Lab lab = test_lab();
    Observation seen;
    const Expression *quotient = apply("division", number(1), swing(0, 1));
    const Expression *third = apply("division", swing(1, 2), number(3));
    ck_assert(!observe(&lab, quotient, &seen));
    ck_assert(!observe(&lab, apply("attach", number(1), quotient), &seen));
    ck_assert(observe(&lab, third, &seen));
    ck_assert(!observe(&lab, apply("floor", apply("product", third, number(3)), NULL), &seen));
}

// Faust 2.54.9 computes both a little differently, which is no fault.
START_TEST(what_a_compiler_may_round_another_way_is_not_fit) {
    Lab lab = test_lab();
    Observation seen;
    const Expression *exact = apply("division", swing(37, 74), swing(37, 37));
    ck_assert(observe(&lab, exact, &seen));
    ck_assert(!observe(&lab, apply("int", exact, NULL), &seen));
    ck_assert(observe(&lab, apply("sin", number(3), NULL), &seen));
    ck_assert(!observe(&lab, apply("sin", number(136), NULL), &seen));
}

START_TEST(steering_moves_an_operand_only_when_it_must) {
    Lab lab = test_lab();
    const Expression *wide = swing(-2.5, 40);
    ck_assert_ptr_eq(steer(&lab, wide, 'z'), wide);
    ck_assert(observed(steer(&lab, swing(0, 1), 'z')).low > 0);
    ck_assert(observed(steer(&lab, wide, 'p')).low > 0);
    ck_assert(observed(steer(&lab, wide, 'u')).high <= 1);
    Observation count = observed(steer(&lab, wide, 's'));
    ck_assert(count.low >= 0 && count.high <= 31);
}

START_TEST(a_probe_just_reaches_its_power_of_two) {
    static const double RANGES[][2] = {{-3, 4}, {0.25, 0.375}, {-2e9, 1e9}, {7, 7}};
    Lab lab = test_lab();
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(RANGES); i++) {
        const Expression *core = swing(RANGES[i / 2][0], RANGES[i / 2][1]);
        const Specimen *specimen = specimen_new(&lab, core, (Probe){PROBE_DELAY, i % 2});
        Observation amount = observed(specimen->whole->operands[0]);
        double extreme = amount.values[i % 2 ? 0 : RUN_TICKS - 1];
        ck_assert(extreme == amount.high && extreme >= 32 && extreme < 32.0625 && amount.low >= 0);
    }
}

START_TEST(a_replacement_reaches_every_use_and_keeps_the_sharing) {
    const Expression *leaf = number(-2);
    const Expression *shared = apply("abs", leaf, NULL);
    const Expression *root = apply("product", apply("sum", shared, leaf), shared);
    ck_assert_str_eq(source_of(root), "process = (g + (-2)) * g\nwith { g = abs(-2); };\n");
    const Expression *edited = expression_replace(test_arena(), root, leaf, number(0.5));
    ck_assert_str_eq(source_of(edited), "process = (g + 0.5) * g\nwith { g = abs(0.5); };\n");
    ck_assert_str_eq(source_of(expression_replace(test_arena(), edited, shared, number(3))),
                     "process = (3 + 0.5) * 3;\n");
}

START_TEST(what_stops_the_compiler_is_told_apart) {
    const Expression *prefix = apply("prefix", number(1), swing(0, 1));
    ck_assert(!is_forbidden(prefix) && !is_fragile(prefix));
    ck_assert(is_forbidden(apply("abs", apply("prefix", swing(0, 1), number(1)), NULL)));
    ck_assert(is_fragile(apply("delay", prefix, NULL)));
}

START_TEST(the_shards_share_out_every_case_once) {
    enum { CASES = 1234, SHARDS = 3 };
    int takers[CASES] = {0};
    for (int64_t shard = 0; shard < SHARDS; shard++) {
        Plan plan = {.cases = CASES, .shard = shard, .shards = SHARDS};
        BatchPlan batch;
        for (int64_t index = 0; (batch = plan_batch(&plan, index)).count > 0; index++) {
            for (size_t i = 0; i < batch.count; i++) {
                takers[batch.first_case + (int64_t)i]++;
            }
        }
    }
    for (size_t i = 0; i < CASES; i++) {
        ck_assert_int_eq(takers[i], 1);
    }
}

static Observation observed_text(const char *text) {
    Form form = {.pattern = arena_printf(test_arena(), "%s with { %s }", text, GRAMMAR_DEFINITIONS),
                 .signature = ":n"};
    return observed(expression_new(test_arena(), (Expression){.form = &form}));
}

START_TEST(the_fewest_brackets_keep_the_meaning) {
    Lab lab = test_lab();
    const GArray *cases = syntax_cases(&lab, 1, 0, 400);
    GString *all = arena_string(test_arena());
    for (guint i = 0; i < cases->len; i++) {
        SyntaxCase one = g_array_index(cases, SyntaxCase, i);
        if (one.bracketed) {
            Observation sparse = observed_text(one.sparse);
            Observation bracketed = observed_text(one.bracketed);
            for (size_t tick = 0; tick < RUN_TICKS; tick++) {
                ck_assert_msg(sparse.values[tick] == bracketed.values[tick], "%s", one.sparse);
            }
            g_string_append_printf(all, "%s\n", one.sparse);
        }
    }
    static const char *const AFTER_A_BLOCK[] = {
        "} : ", "} , ", "} ~ ", "} <: ", "} :> ", "} with ", "} letrec "};
    for (size_t i = 0; i < G_N_ELEMENTS(AFTER_A_BLOCK); i++) {
        ck_assert_msg(strstr(all->str, AFTER_A_BLOCK[i]), "no `%s`", AFTER_A_BLOCK[i]);
    }
}
