// Random programs made of the idioms that the checker reasons about, run against their types.
#include "interp/direct/direct.h"
#include "interp/program.h"
#include "tools/check/verify.h"
#include "typing/types.h"

#include <check.h>

enum { BATCHES = 4, PROGRAMS = 60, SIGNALS = 6, TICKS = 24, BLEND_TICKS = 2000 };
static const Verification BRIEF_RUNS = {ENGINE_DIRECT, TICKS, NULL};

// A, B, C stand for a signal or a number each, K for a number, S for a weight, R for a comparison,
// and Y for the previous sample of the signal being defined.
static const char *const IDIOMS[] = {"A + B",
                                     "A - B",
                                     "A * B",
                                     "A / B",
                                     "A % B",
                                     "A * A",
                                     "A ^ K",
                                     "A & B",
                                     "A | B",
                                     "A xor B",
                                     "A << B",
                                     "A >> B",
                                     "min(A, B)",
                                     "max(A, B)",
                                     "abs(A)",
                                     "int(A)",
                                     "float(A)",
                                     "sqrt(A)",
                                     "log(A)",
                                     "sin(A)",
                                     "tanh(A)",
                                     "A R B",
                                     "A - floor(A)",
                                     "A - int(A)",
                                     "A - rint(A)",
                                     "ceil(A) - A",
                                     "A - B * floor(A / B)",
                                     "select2(B > 1, A, A + (C - A) / B)",
                                     "A / (K + abs(A))",
                                     "A / max(B, abs(A))",
                                     "A / (A + B)",
                                     "(A - B) / (B + A)",
                                     "(1 - S) / (1 + S)",
                                     "A * B - A * C",
                                     "A - K * A + B",
                                     "(1 - S) * A + S * B",
                                     "A + S * (B - A)",
                                     "A - S * (A - B)",
                                     "(1 - S) * A + S * Y",
                                     "(1 - S) * Y + S * A",
                                     "Y + S * (A - Y)",
                                     "A + S * (Y - A)",
                                     "Y + (A - Y) / K",
                                     "0.9 * Y + 0.1 * A",
                                     "A - 0.5 * Y + 0.25 * Y'",
                                     "A + 1.2 * Y - 0.5 * Y'",
                                     "A - (Y * 1.5 + Y' * 0.56)",
                                     "A + S * Y - K * Y'",
                                     "Y + A",
                                     "(Y + K) % K",
                                     "(Y + 1) * (Y R K)",
                                     "Y + A - K * (Y + A R K)",
                                     "select2(Y R K, Y + 1, 0)",
                                     "select2(A R K, Y, B)",
                                     "min(K, max(K, Y + A))",
                                     "Y + A - floor(Y + A)",
                                     "select2(A R K, B / A, A)",
                                     "select2(A R K, sqrt(A), log(A))",
                                     "select2(A, B, A * C)",
                                     "select2(abs(A) R K, 1 / A, A)",
                                     "select2(A R B, A - B, 1 / (B - A))",
                                     "select2(A + B R K, A, B)",
                                     "select2(A - B R K, A, B)",
                                     "select2(A * B R K, 1 / A, B)",
                                     "select2((A R K) & (B R K), A, A / B)",
                                     "select2((A R K) | (B R K), A / B, B)",
                                     "select2((A R K) xor 1, A, int(A))",
                                     "select2(1 - (A R B), A, B)",
                                     "select2(int(A) R K, A, K)",
                                     "select2(isnan(A), int(A), K)",
                                     "select3(A, A, B / A, 1 / A)",
                                     "A * (A R B) + B * (B R K)",
                                     "A @ min(B, 9)",
                                     "select2(A R K, B @ min(A, 9), C)",
                                     "prefix(A, B)",
                                     "rdtable(5, ramp * K, A)",
                                     "rwtable(4, K, A, B, C)",
                                     "hold(K / sample(x, x R 0), x R 0)",
                                     "hold(sample(sqrt(n), n), n)",
                                     "[A, B][C]",
                                     "1 / (K - A + A * A)",
                                     "sqrt(A * A - A * B + B * B + K)",
                                     "1 / (1 + A / (K + A * A))",
                                     "log(S * A / (1 + S) + K - S)"};

static const char *const NUMBERS[] = {
    "0",      "1",   "2",     "3",    "7",   "(-1)", "(-2)", "0.5", "0.0",      "1.0",
    "(-0.0)", "0.1", "1e-30", "1e30", "2.5", "1000", "inf",  "nan", "16777217", "2147483647"};
static const char *const WEIGHTS[] = {"weight", "pole", "0.3", "(x > 0)", "(x * x)"};
static const char *const RELATIONS[] = {"<", "<=", ">", ">=", "==", "!="};
static const char *const SOURCES[] = {"x", "n", "wide", "weight", "level"};

static const char *const PRELUDE = "input x : float[-1, 1]; input n : int[-2, 3]; input wide;\n"
                                   "control weight = 0.5 in [0, 1];\n"
                                   "control pole = 0.1 in [0.1, 0.999];\n"
                                   "control level = 1 in [0, 1000];\n"
                                   "ramp = ramp' + 1;\n";

#define PICK(random, list) (list)[g_rand_int_range(random, 0, G_N_ELEMENTS(list))]

static char *random_operand(GRand *random, int earlier_signals) {
    int choice = g_rand_int_range(random, 0, 8);
    if (choice >= 3 && earlier_signals > 0) {
        return g_strdup_printf("s%d", g_rand_int_range(random, 0, earlier_signals));
    }
    if (choice == 0) {
        return g_strdup_printf("s%d'", g_rand_int_range(random, 0, SIGNALS));
    }
    return g_strdup(choice == 1 && g_rand_boolean(random) ? PICK(random, NUMBERS)
                                                          : PICK(random, SOURCES));
}

static void append_signal(GString *text, GRand *random, int index) {
    g_autofree char *a = random_operand(random, index);
    g_autofree char *b = random_operand(random, index);
    g_autofree char *c = random_operand(random, index);
    g_autofree char *previous = g_strdup_printf("s%d'", index);
    const char *fixed[128] = {['A'] = a, ['B'] = b, ['C'] = c, ['Y'] = previous};
    fixed['S'] = PICK(random, WEIGHTS);
    fixed['R'] = PICK(random, RELATIONS);
    g_string_append_printf(text, "s%d = ", index);
    for (const char *at = PICK(random, IDIOMS); *at; at++) {
        const char *part = *at == 'K' ? PICK(random, NUMBERS) : fixed[(int)*at];
        g_string_append_len(text, part ? part : at, part ? -1 : 1);
    }
    g_string_append_printf(text, ";\noutput s%d;\n", index);
}

static void test_random_program(uint32_t seed, Precision precision, int bits) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GString) text = g_string_new(PRELUDE);
    for (int index = 0; index < SIGNALS; index++) {
        append_signal(text, random, index);
    }
    g_autoptr(Context) context = context_new(NULL);
    context->settings.precision = precision;
    context->settings.bits = bits;
    Program *program = program_from_text(context, "random.sig", text->str, LANGUAGE_SIG);
    if (program) {
        Claims claims = claims_of(context->arena, program->graph);
        ck_assert_uint_gt(verify_claims(&claims, &BRIEF_RUNS), 0);
    }
    if (context_failed(context)) {
        diagnostic_render(context->diagnostics->pdata[0], false, text);
        ck_abort_msg("precision %d, %d bits:\n%s", precision, bits, text->str);
    }
}

// MRSEM_PROGRAMS makes a longer campaign.
START_TEST(random_programs_keep_their_types) {
    const char *more = g_getenv("MRSEM_PROGRAMS");
    uint32_t count = more ? (uint32_t)g_ascii_strtoull(more, NULL, 10) : BATCHES * PROGRAMS;
    for (uint32_t seed = _i; seed < count; seed += BATCHES) {
        test_random_program(seed, PRECISION_DOUBLE, 0);
        test_random_program(seed, PRECISION_SINGLE, 0);
        if (seed % 5 == 0) {
            test_random_program(seed, PRECISION_DOUBLE, seed % 2 ? 12 : 100);
        }
    }
}
END_TEST

// At an end of [low, high], or so near one that rounding decides.
static double near_an_end(GRand *random, double low, double high) {
    double share = ldexp(g_rand_double(random), -g_rand_int_range(random, 0, 70));
    double value =
        g_rand_boolean(random) ? low + share * (high - low) : high - share * (high - low);
    return CLAMP(value, low, high);
}

static InputFeed declare_input(Arena *arena, GRand *random, GString *text, const char *name,
                               double low, double high) {
    double *samples = ARENA_NEW(arena, double, BLEND_TICKS);
    for (size_t i = 0; i < BLEND_TICKS; i++) {
        samples[i] = near_an_end(random, low, high);
    }
    g_string_append_printf(text, "input %s : float[%.17g, %.17g];\n", name, low, high);
    return feed_of_samples(arena, samples, BLEND_TICKS);
}

// Short runs from zero never reach the ends of a smoother's range, so here its state is an input.
START_TEST(rounding_keeps_interpolations_inside) {
    g_autoptr(GRand) random = g_rand_new_with_seed(_i);
    g_autoptr(Context) context = context_new(NULL);
    context->settings.precision = _i & 1 ? PRECISION_SINGLE : PRECISION_DOUBLE;
    Arena *arena = context->arena;
    g_autoptr(GString) text = g_string_new(NULL);
    double high = _i & 2 ? 4 : (float)g_rand_double_range(random, 1, 9);
    double low = _i & 4 ? 0 : (float)g_rand_double_range(random, -9, 0);
    double wider = _i & 8 ? 1 : 1 + (_i & 1 ? 0x1p-20 : 0x1p-49);
    InputFeed feeds[3];
    feeds[0] = declare_input(arena, random, text, "x", low, high);
    feeds[1] =
        declare_input(arena, random, text, "y", round_to(context->settings.precision, low * wider),
                      round_to(context->settings.precision, high * wider));
    feeds[2] = declare_input(arena, random, text, "s", 0, 1);
    g_string_append(text, "output (1 - s) * x + s * y, (1 - s) * y + s * x, y + s * (x - y),"
                          " x - s * (x - y), y + (x - y) / (1 + s), y - s * y + s * x;");
    Claims claims =
        claims_of(arena, program_from_text(context, "-e", text->str, LANGUAGE_SIG)->graph);
    Soundness result;
    ck_assert(test_soundness(arena, &claims, direct_open, &(Stimulus){.feeds = feeds}, BLEND_TICKS,
                             &result));
    ck_assert_msg(!result.violation, "%s\n%s", text->str, result.violation);
}
END_TEST

static const char *violation_of(Context *context, const Claims *claims) {
    verify_claims(claims, &BRIEF_RUNS);
    ck_assert(context_failed(context));
    const Diagnostic *diagnostic = context->diagnostics->pdata[0];
    ck_assert_str_eq(diagnostic->code, "unsound");
    return diagnostic->message;
}

START_TEST(a_wrong_interval_is_noticed) {
    g_autoptr(Context) context = context_new(NULL);
    Graph *graph =
        program_from_text(context, "-e", "n = n' + 1; output n % 8;", LANGUAGE_SIG)->graph;
    Claims claims = claims_of(context->arena, graph);
    claims.typing.intervals[graph_output(graph, 0)->node].high = 6;
    ck_assert_str_eq(violation_of(context, &claims),
                     "`%` gave 7, which its type int[-7,6] excludes");
}
END_TEST

START_TEST(a_missed_hazard_is_noticed) {
    g_autoptr(Context) context = context_new(NULL);
    Graph *graph = program_from_text(context, "-e", "output 1 / I0;", LANGUAGE_SIG)->graph;
    Claims claims = claims_of(context->arena, graph);
    claims.risks = arena_array(context->arena, sizeof(Risk));
    ck_assert_str_eq(violation_of(context, &claims),
                     "a division by zero reached an output, but no hazard was reported");
}
END_TEST

Suite *soundness_suite(void) {
    Suite *suite = suite_create("soundness");
    TCase *tests = tcase_create("runs");
    tcase_set_timeout(tests, 600);
    tcase_add_loop_test(tests, random_programs_keep_their_types, 0, BATCHES);
    tcase_add_loop_test(tests, rounding_keeps_interpolations_inside, 0, 64);
    tcase_add_test(tests, a_wrong_interval_is_noticed);
    tcase_add_test(tests, a_missed_hazard_is_noticed);
    suite_add_tcase(suite, tests);
    return suite;
}
