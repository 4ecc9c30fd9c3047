// prove_equality on pairs of programs, and the terms that it makes of them.
#include "proofs-tests/unit/support.h"
#include "typing/equality.h"
#include "typing/equality/translation.h"
#include "typing/matching/search.h"
#include "typing/types.h"

// A pair names its reading only if that is not the usual one.
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

// An expression, or statements, on these inputs; or a whole program, if it declares its own.
static Graph *graph_of(const Settings *settings, const char *text) {
    if (!strstr(text, "input ")) {
        text = arena_printf(
            test_arena(),
            "input x, y, u : float[-1, 1], p : float[1, 2], n : int, m : int,"
            " d : int[0, 3], h : int[0, 1]; %s%s; output x + y + u + p + n + m + d + h;",
            strstr(text, "output") ? "" : "output ", text);
    }
    return accepted_program(settings, "a.sig", text)->graph;
}

typedef enum { SOURCES, CODE, SINGLE, SINGLE_CODE, LOOKAHEAD, UNPAIRED } Reading;

typedef struct {
    const char *first, *second;
    Reading reading;
} Pair;

static Equality equality_of(Pair pair, Searcher searcher) {
    Settings settings = settings_default();
    settings.precision =
        pair.reading == SINGLE || pair.reading == SINGLE_CODE ? PRECISION_SINGLE : PRECISION_DOUBLE;
    settings.vectorize = pair.reading == LOOKAHEAD ? VECTORIZE_LOOKAHEAD : VECTORIZE_CAUSAL;
    return prove_equality_with(test_arena(), graph_of(&settings, pair.first),
                               graph_of(&settings, pair.second),
                               (size_t[]){pair.reading == UNPAIRED ? SIZE_MAX : 0},
                               pair.reading == CODE || pair.reading == SINGLE_CODE, searcher);
}

static void assert_open(Pair pair, const char *reason) {
    Equality equality = equality_of(pair, (Searcher){0});
    ck_assert_msg(!equality.is_proved, "proved: `%s` and `%s`", pair.first, pair.second);
    ck_assert_msg(strstr(equality.reason, reason), "`%s`: %s", pair.second, equality.reason);
}

#define TABLE(index) "rdtable(4, waveform{1, 2, 4, 8}, " index ")"
#define HELD(signal, clock) "hold(sample(" signal ", " clock "), " clock ")"

static const Pair EQUAL[] = {
    {"min(max(x, -2), 3)", "max(min(x, 3), -2)"},
    {"select2(x < y, u, p)", "select2(x >= y, p, u)"},
    {"abs(x)", "max(x, -x)"},
    {"(x * sin(y))@3", "x@3 * sin(y@3)"},
    {"(x + y)'", "x' + y'"},
    {"x * 0.1 * 3", "x * 0.3"},
    {"x * p / p", "x"},
    {"x * y / y", "x"},
    {"x / y", "x * (1 / y)"},
    {"float(d + h)", "float(d) + float(h)"},
    {"w = x + 0.5 * w'; output w - 0.5 * w'", "x"},
    {"x", "w = x + 0.5 * (w' - x'); output w"},
    {TABLE("d"), TABLE("min(d, 3)"), CODE},
    {"n % (d + 1)", "n % (1 + d)", CODE},
    {"copysign(1, x - y) * 2", "2 * copysign(1, x - y)"},
    {"atan2(0 - x, p)", "atan2(x * -1, p)"},
    {"input x, h; y = hold(x, h); output x;", "input x, h; y = hold(x, h); output x + 0;"},
    {"sin(x + (1 + 1e-20))", "sin(x + 1)"},
    {"x * 1024", "x * 32 * 32", SINGLE},
    {"control g = 1 in [0, 1]; output g", "control g = 1 in [0, 2]; output g"},
    {"input x : float[0, 1]; output x;", "input x : float[0, 2]; output x;"},
};

START_LOOP_TEST(refactorings_are_proved, G_N_ELEMENTS(EQUAL)) {
    Equality equality = equality_of(EQUAL[_i], (Searcher){0});
    ck_assert_msg(equality.is_proved, "`%s`: %s", EQUAL[_i].second, equality.reason);
    ck_assert(isnan(equality.bound_db));
}

static const Pair UNEQUAL[] = {
    // Constants
    {"x * 3000000.0", "x * 3000001.0", SINGLE},
    {"a = x + x; b = a + a; c = b + b; e = c + c; output e + e", "x * 32.00001", SINGLE},
    {"(x * 1.000000000000001 - x) * 1e15", "x * 0"},
    {"sin(x * 0.1 * 3 + (1 + 1e-20))", "sin(x * 0.3 + 1)"},
    {"x * ((1e16 + 1) - 1e16)", "x"},
    {"x + 49 * (1 / 49.0) * (49 * (1 / 49.0) == 1)", "x + 1"},
    {"x * 1.000000000001 ^ -1", "x * 1.000000000001"},
    {"x * min(1.0, 1.000000000001)", "x * 1.000000000001"},
    {"sin(x * 1.0000000001)", "sin(x)"},
    {"x < inf", "x < -inf"},
    {"1 / (2 - min(p, 1.9999998))", "1 / (2 - min(p, 2))", SINGLE},
    // Ints that wrap
    {"float(n + m)", "float(n) + float(m)"},
    {"float(n - m)", "float(n) - float(m)"},
    {"float(n * m)", "float(n) * float(m)"},
    {"float(-n)", "-float(n)"},
    {"float((2 * n)')", "2 * float(n')"},
    // Spellings
    {"p ^ 3", "p * p"},
    {"p ^ -2", "p * p"},
    {"p ^ 2.5", "p * p"},
    {"sin(p ^ (2 + 1e-20) * 0.1 * 3)", "sin(p * p * 0.3)"},
    {"p ^ 0.25", "sqrt(p)"},
    {"2 ^ u", "exp10(u)"},
    {"n & 1", "n"},
    {"n xor n", "n"},
    {"0 << d", "d"},
    {"floor(x)", "x"},
    {"x >= y", "x > y"},
    {"n != 0", "n"},
    {"(x < y) != 1", "x < y"},
    {"((x < y) | n) & 1", "(x < y) | n"},
    {"select2(1, x, y)", "x"},
    {"select3(d, x, y, u)", "select2(d == 0, select2(d == 1, y, u), x)"},
    // Intervals
    {"min(u, 0.5)", "u"},
    {"max(u, -0.5)", "u"},
    {"abs(u)", "u"},
    {"d % 3", "d"},
    {"d & 1", "d"},
    {"h & 2", "h"},
    {"select2(h, x, y)", "y"},
    {TABLE("min(d, 2)"), TABLE("d")},
    {TABLE("max(d, 1)"), TABLE("d")},
    {"control g = 0 in [0, 2]; output g", "control g = 0 in [0, 1]; output min(g, 1)"},
    {"control g = 0 in [-1, 1]; output g", "control g = 0 in [0, 1]; output max(g, 0)"},
    {"control g = 0 in [0, 1]; output g", "control g = 0 in [0, 1]; output g", UNPAIRED},
    // Delays
    {"x + 1'", "x + 1"},
    {"(x + 1)'", "x'"},
    {"(0 - x)'", "x'"},
    {"(2 / p)'", "(p / 2)'"},
    {"(x@2)'", "x'"},
    {"(cos(x)' * y)'", "cos(x@2) * y'"},
    {"abs(x * y)", "x * y"},
    {"sin(x * y)", "sin(x) * sin(y)"},
    {"sin(select2(x < y, u, p))", "select2(x < y, sin(p), sin(u))"},
    {"select2(int(u), x, y)", "select2(u != 0, x, y)"},
    {"control g = 0 in [0, 1]; output g * g", "control g = 0 in [0, 1]; output g"},
    {"cos(x)'", "cos(x')"},
    {"select2(n, 1, x)'", "select2(n', 1, x')"},
    {"s = sin(x); output s' + s@2", "2 * sin(x')"},
    {"prefix(y, x)", "x'"},
    {"w = x + 0.99 * w'; output w", "w = x + 0.9901 * w'; output w", SINGLE},
    {"w = x + 2 * w'; output w", "w = x + 2.0000000000001 * w'; output w"},
    {"((x + 1e-20 + 1 - 1) * 1e20)'", "(x' + 1e-20) * 1e20"},
    // Ties, and the sign of a 0
    {"n == 29", "n == 0.29 * 100"},
    {"int(u + 29)", "int(u + 0.29 * 100)"},
    {"int(float(n))", "n", SINGLE},
    {"w = x + 0.9998 * w'; output w", "w = x + ((4096 + 0.9998) - 4096) * w'; output w", SINGLE},
    {"copysign(x, 0.0)", "copysign(x, 0.0 * -1.0)"},
    {"copysign(1, 0 - x)", "copysign(1, x * -1)"},
    {"copysign(x, waveform{0.0, 1})", "copysign(x, waveform{-0.0, 1})"},
    {"atan2(0.0, x)", "atan2(0.0 * -1.0, x)"},
    {"atan2(x, 0 - y)", "atan2(x, y * -1)"},
    {"x * copysign(1, sin(y) * 0)", "x"},
    {"x * copysign(1, (0.0 * -1.0)')", "x * -1"},
    {"int(select2(h, 29.0, 10))", "int(select2(h, 0.29 * 100, 10))"},
    {"n == 29.0'", "n == (0.29 * 100)'"},
    {"int(rdtable(2, 29.0, h))", "int(rdtable(2, 0.29 * 100, h))"},
    {"copysign(x', 0 * y)", "copysign(x, 0 * y)'"},
    {"copysign(up(down(x, 2), 2), 0 * y)", "up(down(copysign(x, 0 * y), 2), 2)"},
    {"w = x + 0.9998 * w'; output w", "w = x + ((4096 + 0.9998) - 4096) * w'; output w",
     SINGLE_CODE},
    // A bound counts from the level of the inputs
    {"a = abs(x + 1e9); output a - a'", "a = abs(x + 1e9); output a - 0.999999997 * a'"},
    {"a = exp(40 * x); output a - a'", "a = exp(40 * x); output a - 0.999999997 * a'"},
    {"a = max(x, 1e9); output a - a'", "a = max(x, 1e9); output a - 0.999999997 * a'"},
    {"input x; a = hypot(x, 1e9); output a - a';",
     "input x; a = hypot(x, 1e9); output a - 0.999999997 * a';"},
    // The first side drops its own NaN
    {"max(0, x / x)", "1 + 0 * x"},
    // Rates and clocks
    {"sample(sample(1, x > 0), 2)", "sample(sample(1, x < 0), 2)"},
    {"t = t' + sample(sample(1, x > 0), 1); output t",
     "t = t' + sample(sample(1, x < 0), 1); output t"},
    {"serialize(vectorize(x, 2))", "x"},
    {"vectorize(x, 2)[1]", "vectorize(x, 2)[1]", LOOKAHEAD},
    {"0 * down(x, 2)", "0 * x"},
    {"0 * sample(x, h)", "0 * x"},
    {"0 * sample(x, h)", "0 * sample(x, y > 0)"},
    {"down(up(x, 2), 3)", "down(up(down(up(x, 2), 6), 4), 2)"},
    {"g = x > 0; j = u > 0; k = y > 0; output " HELD(HELD("x", "g"), "k"),
     "g = x > 0; j = u > 0; k = y > 0; output " HELD(HELD(HELD("x", "g"), "j"), "k")},
    {"w = sample(x, d) + w'; output hold(sample(hold(w, d), d)', d)",
     "w = sample(x, d) + w'; output hold(w', d)"},
};

START_LOOP_TEST(near_misses_are_not_proved, G_N_ELEMENTS(UNEQUAL)) {
    assert_open(UNEQUAL[_i], "out0 is not shown to be the same");
}

// They are equal, but their powers are too high to be multiplied out.
START_TEST(an_open_for_want_of_budget_says_so) {
    Pair pair = {"(((x + 1) * u) ^ 64) ^ 64", "((x + 1) ^ 64) ^ 64 * (u ^ 64) ^ 64"};
    Equality equality = equality_of(pair, (Searcher){0});
    ck_assert(!equality.is_proved && equality.has_run_out);
    assert_contains(equality.reason, "the budget for the search ran out");
    ck_assert(!equality_of((Pair){"x", "y"}, (Searcher){0}).has_run_out);
}

// The peak gain of their difference is about 4e-12, or -227.96 dB. Bounds are 6 dB apart.
START_TEST(a_bound_is_at_least_the_true_peak) {
    Pair pair = {"w = x + 0.5 * w'; output w", "w = x + 0.500000000001 * w'; output w"};
    Equality equality = equality_of(pair, (Searcher){0});
    ck_assert(equality.is_proved);
    ck_assert_double_ge(equality.bound_db, -227.96);
    ck_assert_double_le(equality.bound_db, -227.96 + 7);
}

static const Pair LESS_DEFINED[] = {
    {"x", "x + 0 * log(y)"},
    {"x", "x + 0 * (1 / y)"},
    {"x", "q = y * inf; output x + (q - q)"},
    {"x", "max(x, x + 0 * log(y))"},
    {"sin(x)", "sin(x + 0 * log(y))"},
    {"select2(x == 0, 1 / x, 0)", "(x != 0) * (1 / x)"},
    {"select2(h, 0, 1 / x)", "(h != 0) * (1 / x)"},
    {"(1 / x)'", "(1 / x)' + 0 * (1 / x)"},
    {"w = u - p / 2; output sqrt(w * w)", "sqrt(u * u - u * p + p * p / 4)"},
    {"x", "q = " TABLE("n") "; output x + (x * q - q * x)"},
    {"x", "x + 0 * exp(1000 * y)"},
    {"x", "v = 2 * v@[1, 1] + [y, y]; output x + 0 * v[0]"},
    {"x", "x + 0 * (5 % d)"},
    {"sample(1, x > 0)", "sample(1, x + 0 * sqrt(y) > 0)"},
    {"x", "s = select2(y > 0, 0, sqrt(y)); e = exp(min(700, 1000 * s)); output x + 0 * (e * e)"},
    {"s = sqrt(y)'; output s@3", "s = sqrt(y)'; output s@3 + 0 * down(up(s, 4)@3, 4)"},
    {"select2(h, 0.0, float(5 % d))", "(h != 0) * float(5 % d)"},
    {"x", "e = exp(min(700, 1000 * y)); output x + 0 * (e * e)"},
    {"x", "x + 0 * waveform{1, 1e39}", SINGLE},
    {"a = abs(y) + 1e-25; output x / a / a", "a = abs(y) + 1e-25; output x / (a * a)", SINGLE},
    {"min(1, exp(1000 * x))", "e = exp(1000 * x); output min(1, e) + 0 * max(0, e)"},
    {"x", "x * min(1, 2 + abs(1 / y))"},
    {"max(0, sqrt(x))", "max(0, sqrt(x)) + 0 * sqrt(x)"},
    {"1 / (1 + exp(1000 * x))", "e = exp(1000 * x); output 1 - e / (1 + e)"},
};

START_LOOP_TEST(the_other_side_is_defined_wherever_the_first_is, G_N_ELEMENTS(LESS_DEFINED)) {
    assert_open(LESS_DEFINED[_i], "the other side has an operation of its own");
}

START_TEST(the_first_side_hides_no_nan_from_the_proof) {
    assert_open((Pair){"max(0, 0 * sqrt(x) + 1)", "1 + 0 * x"}, "the first side has an operation");
    assert_open((Pair){"q = y * inf; output x + (q - q)", "x"}, "the first side has an operation");
}

static const Pair ILL_SCALED[] = {
    {"x", "(x + 1e17 * x) - 1e17 * x"},
    {"x", "(x + 10000) - 10000", SINGLE},
    {"w = (x + 0.5 * w)'; output w", "a = 1e17 * x * x; w = (x + 0.5 * w + a - a)'; output w"},
    {"w = sin(x + 0.5 * w'); output w",
     "a = 1e17 * w * w; w = sin((x + 0.5 * w' + a') - a'); output w"},
    {"x", "a = waveform{1e17, 0}; output (x + a) - a"},
    {"x'", "(x + 1e17 * y)' - 1e17 * y'"},
    {"w = x + 2 / 3.0 * w'; output w",
     "w = (x + 1e17 * y) + 0.666666666667 * w' - 1e17 * y; output w"},
    {"1 / x", "e = exp(700 * abs(u)); output 1 / x * e * e / e / e"},
    {"x", "a = max(y, 1e17); output (x + a) - a"},
    {"x", "x * 1e200 * 1e200 * 1e-200 * 1e-200"},
    {"x", "x * 1e-200 * 1e-200 * 1e200 * 1e200"},
    {"x", "x * 1e30 * 1e30 * 1e-30 * 1e-30", SINGLE},
};

START_LOOP_TEST(floats_must_be_able_to_follow_an_identity, G_N_ELEMENTS(ILL_SCALED)) {
    Pair pair = ILL_SCALED[_i];
    // An overflow of the other side may be named as such.
    assert_open(pair, strstr(pair.second, "x * 1e200") || strstr(pair.second, "x * 1e30")
                          ? "overflow"
                          : "too few digits or too little range");
    assert_open((Pair){pair.second, pair.first, pair.reading}, "too few digits");
}

START_TEST(a_hazard_is_not_respelled_away) {
    assert_open((Pair){"x", "1 / (1 / x)"}, "");
    assert_open((Pair){"up(x, 2)", "e = exp(700 * y); output up(x + 0 * (e * e), 2)"}, "");
    assert_open((Pair){"x'", "(x * 1e29 * 1e29 * 1e-29)' * 1e-29", SINGLE}, "");
    assert_open((Pair){"(x * 1e-29 * 1e-29 * 1e29)' * 1e29", "x'", SINGLE}, "");
    assert_open((Pair){"x", "a = exp(60 * abs(y)); output x * a / (a * a) * a", SINGLE}, "");
    assert_open((Pair){"x", "x * (1 / y) ^ 0"}, "");
    assert_open((Pair){"x", "x + rdtable(4, 0.0, n)"}, "");
    assert_open((Pair){"sin(x) ^ 100", "sin(x) ^ (0.1 * 3 * 1000 / 3)"}, "");
    assert_open((Pair){TABLE("max(0, min(3, n))"), TABLE("n")}, "");
    assert_open((Pair){TABLE("max(0, n)"), TABLE("min(3, n)")}, "");
}

static const char *const UNSTABLE_IDENTITIES[] = {
    "w = x + 3 * w'; output w - 3 * w'",
    "w = x + 3 * (w' - x'); output w",
    "w = y + 3 * w'; output x + 0 * w",
    "w = x + 2 * (sin(w') - sin(x')); output w",
    "k = (1e16 + 1.5) - 1e16 - 0.9; w = x + k * w'; output w - k * w'",
    "w = (y * 0.1 * 3 - y * 0.3) + 3 * w'; output x + w",
};

START_LOOP_TEST(an_unstable_loop_never_cancels, G_N_ELEMENTS(UNSTABLE_IDENTITIES)) {
    assert_open((Pair){"x", UNSTABLE_IDENTITIES[_i]}, "the other side has a loop");
    assert_open((Pair){UNSTABLE_IDENTITIES[_i], "x"}, "the first side has a loop");
}

START_TEST(a_loop_that_both_sides_have_may_hide_a_pole) {
    assert_open((Pair){"w = x + 0.5 * w'; output w",
                       "v = 0.5 * (x' + v'); w = x - 4 * v + 2.5 * w'; output w"},
                "the other side has a loop");
    assert_open((Pair){"w = x + 0.5 * w'; output w", "b = 0.5 * e; e = x' + b'; w = x + 0.3 * w' + "
                                                     "0.2 * w' + 2 * (sin(w') - sin(e)); output w"},
                "the other side has a loop");
    assert_open(
        (Pair){"u",
               "k = int(u * 1e6); j = int(w * 1e6); w = u + 0.1 * (sin(j') - sin(k')); output w"},
        "the other side has a loop");
    assert_open((Pair){"x, x'", "e = (x + y)' - y'; w = x + 2 * (sin(w') - sin(e)); output w, e"},
                "the other side has a loop");
    assert_open((Pair){"e = (x + y)' - y'; output x, x' + e",
                       "e = (x + y)' - y'; w = x + 2 * (sin(w') - sin(e)); output w, 2 * e"},
                "the other side has a loop");
    assert_open(
        (Pair){"x, x' + y'", "e = (x + y)'; w = x + 2 * (sin(w' + y') - sin(e)); output w, e"},
        "the other side has a loop");
    assert_open((Pair){"sample(1, x > 0)", "w = 2 * w' + x; output sample(1, w - 2 * w' > 0)"},
                "the other side has a loop");
    assert_open((Pair){"int(1e6 * u)",
                       "k = int(1e6 * u); j = int(u * 1000 * 1000) + 3 * (j' - k'); output j"},
                "the other side has a loop");
    assert_open((Pair){"t = t' + 1; output rdtable(32, sin(t), d)",
                       "t = t' + 1; s = sin(t); w = s + 2 * (w' - s'); output rdtable(32, w, d)"},
                "the other side has a loop");
    assert_open((Pair){"w = 2 * w' + 1.0; output min(1, w) * x",
                       "w = 2 * w' + 1.0; output min(1, w) * x + 0 * w"},
                "the other side has a loop");
}

START_TEST(code_keeps_within_its_arrays_and_never_traps) {
    assert_open((Pair){TABLE("n"), TABLE("n"), CODE}, "may leave its array");
    assert_open((Pair){"n % d", "n % d", CODE}, "may trap");
    assert_open((Pair){"n % (-1 - d)", "n % (-1 - d)", CODE}, "may trap");
}

START_TEST(an_undefined_constant_is_not_folded_away) {
    assert_open((Pair){"x", "x + (sqrt(-1) > 0)"}, "undefined at every tick");
    assert_open((Pair){"x", "x * (1 << 32)", CODE}, "undefined at every tick");
    assert_open((Pair){"x", "x + int(sqrt(-1))", CODE}, "undefined at every tick");
}

START_TEST(the_interfaces_must_agree) {
    assert_open((Pair){"control g = 0 in [0, 1]; output g", "control g = 1 in [0, 1]; output g"},
                "starts at 0");
    const char *first = "input x : float[-1, 1]; output x;";
    assert_open((Pair){first, "input x : float[0, 1]; output x;"}, "does not accept");
    assert_open((Pair){first, "input x : float[-1, 0]; output x;"}, "does not accept");
    assert_open((Pair){first, "input x : float[-1, 1]; output x, x;"}, "different numbers");
}

// ---- What the kernel takes on trust from its terms

static Certificate count_nonzero_inputs(Arena *arena, const SearchRequest *request, void *data) {
    int *count = data;
    *count = 0;
    for (TermId id = 0; id < terms_count(request->terms); id++) {
        const Term *term = term_at(request->terms, id);
        *count += term->op == OP_INPUT && term->size == 0 && term->is_nonzero;
    }
    return find_certificate(arena, request);
}

static int assumptions_on_x(const char *text) {
    int count = -1;
    equality_of((Pair){text, text}, (Searcher){count_nonzero_inputs, &count});
    return count;
}

START_TEST(only_a_division_that_the_first_side_plays_ends_the_theorem) {
    ck_assert_int_eq(assumptions_on_x("sin(y / x)"), 1);
    ck_assert_int_eq(assumptions_on_x("select2(h, y / x, 0)"), 0);
}

// The term of its first output. If `meaning` is set, each float literal is said to stand for it.
static const Term *term_of_output(Terms *terms, const char *text, const char *meaning) {
    Arena *arena = test_arena();
    Graph *graph = graph_of(NULL, text);
    mpq_srcptr *meanings = ARENA_NEW(arena, mpq_srcptr, graph->count);
    for (NodeId id = 0; meaning && id < graph->count; id++) {
        meanings[id] = rational_parse(arena, meaning);
    }
    Side side = {infer_types(arena, graph, NULL, 0), .meanings = meanings};
    side.risks = find_risks(arena, &side.typing);
    side.usual = side.typing.intervals;
    const TermId *by_node = terms_of_graph(terms, &side, (Rewriting){0}).terms;
    return ARENA_COPY(arena, *term_at(terms, by_node[graph_output(graph, 0)->node]));
}

START_TEST(a_term_promises_no_more_than_is_so) {
    Terms terms = terms_new(test_arena(), PRECISION_DOUBLE);
    ck_assert(term_of_output(&terms, "x@(d + 1)", NULL)->surely_delays);
    ck_assert(!term_of_output(&terms, "x@d", NULL)->surely_delays);
    ck_assert(term_of_output(&terms, "u + 2", NULL)->is_nonzero);
    ck_assert(!term_of_output(&terms, "u + 1", NULL)->is_nonzero);
    ck_assert(!term_of_output(&terms, "min(2, 1 / abs(u))", NULL)->is_nonzero);

    Timing base = term_of_output(&terms, "x'", NULL)->timing;
    ck_assert_uint_eq(term_of_output(&terms, "y'", NULL)->timing.domain, base.domain);
    ck_assert_uint_ne(term_of_output(&terms, "down(x, 2)'", NULL)->timing.domain, base.domain);
    ck_assert(!base.clock && term_of_output(&terms, "sample(x, h)'", NULL)->timing.clock);
}

START_TEST(a_forged_meaning_of_a_literal_is_ignored) {
    const char *const meanings[][2] = {{"1/3", "1/3"},
                                       {"0.33333333333", "333333333333333/1000000000000000"}};
    for (size_t i = 0; i < G_N_ELEMENTS(meanings); i++) {
        Terms terms = terms_new(test_arena(), PRECISION_DOUBLE);
        const Term *literal = term_of_output(&terms, "0.333333333333333", meanings[i][0]);
        ck_assert_str_eq(rational_text(test_arena(), literal->value.exact), meanings[i][1]);
    }
}
