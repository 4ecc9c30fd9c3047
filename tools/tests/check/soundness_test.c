// The laws' idioms, run against their types on the boundary stimuli of `check --verify`.
#include "interp/check/verify.h"
#include "interp/direct/direct.h"
#include "proofs-tests/laws/generators/idioms.h"
#include "proofs-tests/unit/support.h"

enum { BATCHES = 4, PROGRAMS = 60, TICKS = 24, BLEND_TICKS = 2000 };
static const Verification BRIEF_RUNS = {ENGINE_DIRECT, TICKS, NULL};

static void test_random_program(uint32_t seed, Precision precision, int bits) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(Choices) choices = choices_random(random);
    g_autoptr(GString) text = g_string_new(NULL);
    append_idioms(text, choices);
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
START_LOOP_TEST(random_programs_keep_their_types, BATCHES) {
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
START_LOOP_TEST(rounding_keeps_interpolations_inside, 64) {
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
    Interval *wrong =
        arena_copy(context->arena, claims.typing.intervals, graph->count * sizeof *wrong);
    wrong[graph_output(graph, 0)->node].high = 6;
    claims.typing.intervals = wrong;
    ck_assert_str_eq(violation_of(context, &claims),
                     "`%` gave 7, which its type int[-7,6] excludes");
}

START_TEST(a_missed_hazard_is_noticed) {
    g_autoptr(Context) context = context_new(NULL);
    Graph *graph = program_from_text(context, "-e", "output 1 / I0;", LANGUAGE_SIG)->graph;
    Claims claims = claims_of(context->arena, graph);
    claims.risks = arena_array(context->arena, sizeof(Risk));
    ck_assert_str_eq(violation_of(context, &claims),
                     "a division by zero reached an output, but no hazard was reported");
}
