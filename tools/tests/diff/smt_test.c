// `mrsem prove --certificate`, as Z3 reads it.
#include "tools/tests/diff/diff_support.h"
#include "typing/smt/export.h"

static const char *output_of(const char *const *argv) {
    char *out = NULL;
    int status = 1;
    ck_assert_msg(g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &out,
                               NULL, &status, NULL),
                  "cannot run %s", argv[0]);
    ck_assert_msg(status == 0, "%s has failed: %.500s", argv[0], out);
    return arena_own(test_arena(), out, g_free);
}

// A line for each obligation: Z3's answer, and the comment.
static const char *answers_to(const char *path) {
    g_auto(GStrv) answers = g_strsplit(output_of((const char *[]){"z3", path, NULL}), "\n", -1);
    g_auto(GStrv) lines = g_strsplit(file_contents(path), "\n", -1);
    GString *all = g_string_append(arena_string(test_arena()), "\n");
    guint count = 0;
    for (size_t i = 1; lines[i]; i++) {
        if (g_str_equal(lines[i], "(push 1)")) {
            ck_assert_ptr_nonnull(answers[count]);
            g_string_append_printf(all, "%s%s\n", answers[count++], lines[i - 1]);
        }
    }
    ck_assert_msg(count > 0 && g_strv_length(answers) == count + 1, "%.1500s", all->str);
    return all->str;
}

static const char *confirmed(const char *path) {
    const char *answers = answers_to(path);
    for (const char *at = answers; at[1]; at = strchr(at + 1, '\n')) {
        ck_assert_msg(g_str_has_prefix(at, "\nunsat; "), "%.300s", at);
    }
    return answers;
}

static const char *certificate(void) {
    return test_path("proof.smt2");
}

static Outcome certify(const char *language, const char *left, const char *right) {
    return MRSEM("prove", "--language", language, "-e", left, "--against-expression", right,
                 "--certificate", certificate());
}

static void confirm_cases(const char *folder, int *count) {
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));) {
        const char *path = arena_printf(test_arena(), "%s/%s", folder, name);
        if (g_file_test(path, G_FILE_TEST_IS_DIR)) {
            confirm_cases(path, count);
            continue;
        }
        const char *text = file_contents(path);
        const char *line = strstr(text, "// prove:");
        if (!line || !strstr(text, "// verdict: proved")) {
            continue;
        }
        g_autofree char *command = g_strndup(line, strcspn(line, "\n"));
        g_auto(GStrv) words = NULL;
        const char *arguments[24] = {"prove", path, "--certificate", certificate()};
        ck_assert(g_shell_parse_argv(command, NULL, &words, NULL) && g_strv_length(words) < 20);
        for (size_t i = 2; words[i]; i++) {
            arguments[i + 2] = g_str_equal(words[i - 1], "--against")
                                   ? arena_printf(test_arena(), "%s/%s", folder, words[i])
                                   : words[i];
        }
        assert_prints(run_mrsem(arguments), 0, ": proved");
        confirmed(certificate());
        ++*count;
    }
}

START_TEST(the_proofs_of_the_corpus_are_confirmed) {
    int count = 0;
    confirm_cases("corpus", &count);
    ck_assert_int_ge(count, 6);
}

// ---- Each rule, right and wrong

typedef struct {
    AcceptedProof proof;
    Terms terms;
    Step *steps;
} Copy;

static Step *last_step(Copy *copy, Rule rule, Op op) {
    for (TermId id = terms_count(&copy->terms); id-- > 0;) {
        if (copy->proof.is_live[id] && copy->steps[id].rule == rule &&
            (op == OP_COUNT || term_at(&copy->terms, id)->op == op)) {
            return &copy->steps[id];
        }
    }
    ck_abort_msg("the proof has no such step");
    return NULL;
}

typedef struct Example Example;
struct Example {
    const char *left, *right; // Faust; `right` is NULL for the code that is generated
    const char *kind;         // of the obligation that the corruption breaks
    void (*corrupt)(Copy *copy, const Example *example);
    Rule rule;
    Op op;
};

static void change_scale(Copy *copy, const Example *example) {
    Multiple *claim = &last_step(copy, example->rule, example->op)->claim;
    claim->scale = rational_sum(test_arena(), claim->scale, rational_of(test_arena(), 2, 1));
}

static void change_function(Copy *copy, const Example *example) {
    term_to_change(&copy->terms, last_step(copy, example->rule, example->op)->other)->op = OP_COS;
}

static void change_data(Copy *copy, const Example *example) {
    static const double OTHER[] = {1, 2, 4};
    term_to_change(&copy->terms, last_step(copy, example->rule, example->op)->other)->data = OTHER;
}

// A delay that may be 0 would read what is still to be shown.
static void forget_intervals(Copy *copy, const Example *example G_GNUC_UNUSED) {
    for (TermId id = 0; id < terms_count(&copy->terms); id++) {
        term_to_change(&copy->terms, id)->surely_delays = false;
        term_to_change(&copy->terms, id)->is_nonzero = false;
    }
}

static void change_output(Copy *copy, const Example *example G_GNUC_UNUSED) {
    static const TermId ONE = TERM_ONE;
    copy->proof.outputs[1] = &ONE;
}

static void move_literals(Copy *copy, const Example *example G_GNUC_UNUSED) {
    mpq_srcptr factor = rational_of(test_arena(), (1L << 47) + 1, 1UL << 47);
    for (TermId id = 0; id < terms_count(&copy->terms); id++) {
        Term *term = term_to_change(&copy->terms, id);
        if (term->side == 1 && term->form == TERM_CONSTANT && term->kind == KIND_FLOAT) {
            term->value.exact = rational_product(test_arena(), term->value.exact, factor);
        }
    }
}

static GainBound *own_bound(Copy *copy) {
    GainBound *bound = arena_copy(test_arena(), copy->proof.bounds[0], sizeof *bound);
    const GainBound **bounds = ARENA_NEW(test_arena(), const GainBound *, 1);
    bounds[0] = bound;
    copy->proof.bounds = bounds;
    return bound;
}

static void tighten_bound(Copy *copy, const Example *example G_GNUC_UNUSED) {
    own_bound(copy)->exponent++;
}

static void move_pole_outside(Copy *copy, const Example *example G_GNUC_UNUSED) {
    Arena *arena = test_arena();
    Ring ring = {arena, false, INT32_MAX};
    GainBound *bound = own_bound(copy);
    Filter filter = *bound->difference;
    filter.divisor = polynomial_product(
        &ring, filter.divisor,
        polynomial_sum(&ring, polynomial_whole(&ring, 1),
                       polynomial_of(&ring, rational_of(arena, -11, 10), VARIABLE_Z, 1)));
    bound->difference = ARENA_COPY(arena, filter);
}

#define TWO_POLES "process = + ~ *(2 / 3);", "process = + ~ *(0.666666666667);"

static const Example EXAMPLES[] = {
    {"process(x, y) = sin(x + y);", "process(x, y) = sin(y + x);", "congruence", change_function,
     RULE_CONGRUENCE, OP_SIN},
    {"process(x, y) = min(x, y);", "process(x, y) = min(y, x);", "congruence", change_scale,
     RULE_CONGRUENCE, OP_MIN},
    {"process(x, y) = int(x) & int(y);", "process(x, y) = int(y) & int(x);", "congruence",
     change_scale, RULE_CONGRUENCE, OP_AND},
    {"process = waveform{1, 2, 3};", "process = waveform{1, 2, 3};", "congruence", change_data,
     RULE_CONGRUENCE, OP_WAVEFORM},
    {"process(x, y) = (2 * x + 2 * y)';", "process(x, y) = 2 * (x + y)';", "congruence",
     change_scale, RULE_CONGRUENCE, OP_DELAY},
    {"process(x, y) = 2 / (2 * x + 2 * y);", "process(x, y) = 1 / (x + y);", "congruence",
     change_scale, RULE_CONGRUENCE, OP_DIV},
    {"d = hslider(\"d\", 1, 0, 9, 1); process = + ~ (@(d) : sin);",
     "d = hslider(\"d\", 1, 0, 9, 1); process = + ~ (@(d) : sin);", "congruence", forget_intervals,
     RULE_CONGRUENCE, OP_DELAY},
    {"process(x, y) = y + (x - x)';", "process(x, y) = y;", "silence", change_scale, RULE_SILENCE,
     OP_DELAY},
    {"process(s, x, y) = (1 - s) * x + s * y;", "process(s, x, y) = x + s * (y - x);", "algebra",
     change_scale, RULE_ALGEBRA, OP_ADD},
    {"process(x, y) = x * y / y;", "process(x, y) = x;", "algebra", forget_intervals, RULE_ALGEBRA,
     OP_MUL},
    {"process(x) = (int(x) + 65536) * (int(x) - 65536);", "process(x) = int(x) * int(x);",
     "algebra", change_scale, RULE_ALGEBRA, OP_MUL},
    {"process = max(-1) : min(1);", "process = min(1) : max(-1);", "algebra", change_scale,
     RULE_ALGEBRA, OP_MAX},
    {"process(x, y) = max(x, y);", "process(x, y) = (x + y + abs(x - y)) / 2;", "algebra",
     change_scale, RULE_ALGEBRA, OP_COUNT},
    {"process(x, y) = select2((x > 0) & (y > 0), x, y);",
     "process(x, y) = select2((x <= 0) | (y <= 0), y, x);", "algebra", change_scale, RULE_ALGEBRA,
     OP_SELECT2},
    {"process(x) = x + 0.5 * x' : + ~ *(0.25);", "process = + ~ *(0.25) <: _ + 0.5 * mem;",
     "filter", change_scale, RULE_FILTER, OP_COUNT},
    {"process = +(1) : (+ ~ (@(9999) : *(0.5))) : (+ ~ *(0.3));",
     "process = +(1) : (+ ~ *(0.3)) : (+ ~ (@(9999) : *(0.5)));", "filter", change_scale,
     RULE_FILTER, OP_COUNT},
    {"process = sin;", "process = sin;", "output", change_output, 0, 0},
    {"process = *(0.1) : *(1 / 3);", NULL, "literal", move_literals, 0, 0},
    {TWO_POLES, "gain", tighten_bound, 0, 0},
    {TWO_POLES, "stability", move_pole_outside, 0, 0},
    {"process = + ~ (@(999) : *(1 / 3));", "process = + ~ (@(999) : *(0.333333333333));", "gain",
     tighten_bound, 0, 0},
};

static const char *exported(const AcceptedProof *proof) {
    SmtScript *script = smt_script_new(test_arena());
    smt_export(script, proof);
    return test_file("proof.smt2", smt_script_text(test_arena(), script), -1);
}

static void check_right_and_wrong(void *data, const AcceptedProof *proof) {
    const Example *example = data;
    assert_contains(confirmed(exported(proof)),
                    arena_printf(test_arena(), "\nunsat; %s: ", example->kind));
    g_autoptr(GArray) terms = g_array_copy(proof->terms->terms);
    Copy copy = {*proof, *proof->terms,
                 arena_copy(test_arena(), proof->steps, terms->len * sizeof(Step))};
    copy.terms.terms = terms;
    copy.proof.terms = &copy.terms;
    copy.proof.steps = copy.steps;
    example->corrupt(&copy, example);
    assert_contains(answers_to(exported(&copy.proof)),
                    arena_printf(test_arena(), "\nsat; %s: ", example->kind));
}

START_LOOP_TEST(a_right_proof_is_unsat_and_a_corrupted_one_sat, G_N_ELEMENTS(EXAMPLES)) {
    Example example = EXAMPLES[_i];
    const Program *left = accepted_program(NULL, "left.dsp", example.left);
    const Program *right =
        example.right
            ? accepted_program(NULL, "right.dsp", example.right)
            : accepted_program(NULL, "code.c",
                               output_of((const char *[]){"faust", "-lang", "c", "-double",
                                                          dsp_file("p.dsp", example.left), NULL}));
    Equality equality =
        prove_equality(test_arena(), left->graph, right->graph, (size_t[]){0}, !example.right,
                       &(ProofObserver){check_right_and_wrong, &example});
    ck_assert_msg(equality.is_proved, "%s", equality.reason);
    ck_assert(g_file_test(certificate(), G_FILE_TEST_EXISTS));
}

// ---- The file

START_TEST(rates_clocks_and_vectors_are_confirmed) {
    const char *const pairs[][2] = {
        {"output up(I0 + 2 * I1, 2);", "output up(I0, 2) + up(I1, 2) * 2;"},
        {"output min(vectorize(I0, 2), vectorize(I1, 2))';",
         "output min(vectorize(I1, 2), vectorize(I0, 2))';"},
        {"h = I1 > 0; y = sample(I0, h) + y' / 2; output hold(y, h), y;",
         "h = 0 < I1; y = sample(2 * I0, h) * 0.5 + 0.5 * y'; output hold(y, h), y;"}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        assert_prints(certify("sig", pairs[i][0], pairs[i][1]), 0, ": proved");
        confirmed(certificate());
    }
    assert_contains(file_contents(certificate()), "the same clock of out1");
}

START_TEST(an_adjusted_literal_is_named) {
    const char *program = dsp_file("p.dsp", "process = *(1 / 3);");
    assert_prints(MRSEM("prove", program, "--certificate", certificate()), 0, ": proved");
    const char *answers = confirmed(certificate());
    assert_contains(answers, "literal: `0.3333333333333333` at <generated>:");
    assert_contains(answers, arena_printf(test_arena(), " stands for 1/3, from %s:1:", program));
}

START_TEST(a_subnormal_literal_is_within_the_tolerance) {
    const char *program = dsp_file("p.dsp", "process = *(1.013e-321);");
    assert_prints(MRSEM("prove", program, "--certificate", certificate()), 0, ": proved");
    confirmed(certificate());
}

START_TEST(one_file_has_every_rate_bargraph_and_program) {
    dsp_file("a.dsp", "process(x) = attach(x, x * sin(1 / fconstant(int fSamplingFreq, <math.h>))"
                      " : hbargraph(\"v\", 0, 1));");
    dsp_file("b.dsp", "process = rwtable(2, 0, 0, _, 0);");
    dsp_file("c.dsp", "process = sin;");
    dsp_file("d.dsp", "process = sin;");
    assert_prints(MRSEM("prove", test_path("."), "--certificate", certificate()), 1, "3 proved");
    assert_contains(confirmed(certificate()), "the same out1");
    const char *text = file_contents(certificate());
    assert_contains(text, ";; at 192000 Hz\n\n; algebra");
    assert_contains(text, "c.dsp (c -double)\n");
    ck_assert_ptr_null(strstr(text, "b.dsp"));
    ck_assert_msg(g_str_has_suffix(text, "d.dsp (c -double)\n\n;; at 44100 Hz\n"), "it repeats");
}

START_TEST(labels_and_paths_stay_text) {
    const char *text = "process = *(hslider(\"|\\\\ ; (exit)\", 1, 0, 2, 1)) : sin;";
    const char *path = dsp_file("a\n(echo \"b\")\r(exit)|\\\xff.dsp", text);
    assert_prints(MRSEM("prove", path, "--against", path, "--certificate", certificate()), 0,
                  "proved");
    assert_contains(confirmed(certificate()), "(echo \"b\")");
    ck_assert(g_utf8_validate(file_contents(certificate()), -1, NULL));
    ck_assert_ptr_null(strchr(file_contents(certificate()), '\r'));
}

START_TEST(without_a_proof_the_file_stays_as_it_was) {
    assert_reports(certify("sig", "output I0;", "output I0';"), 1, "--certificate wrote nothing");
    ck_assert(!g_file_test(certificate(), G_FILE_TEST_EXISTS));
    test_file("proof.smt2", "kept", -1);
    assert_prints(certify("sig", "output I0;", "output I0 * I0 / I0;"), 2, ": open");
    ck_assert_str_eq(file_contents(certificate()), "kept");
}

START_TEST(a_wrong_path_is_refused_before_the_proof) {
    const char *program = dsp_file("p.dsp", "process = _;");
    const char *other = dsp_file("q.dsp", "process = _;");
    assert_usage_error(MRSEM("prove", program, "--certificate", test_path("absent/p.smt2")),
                       "cannot write");
    assert_usage_error(MRSEM("prove", program, "--against", other, "--certificate", other),
                       "must go elsewhere");
    assert_usage_error(MRSEM("prove", program, "--certificate", "-"), "must go elsewhere");
    assert_usage_error(MRSEM("prove", program, "--certificate", certificate(), "-o", certificate()),
                       "must go elsewhere");
    ck_assert_str_eq(file_contents(other), "process = _;");
}
