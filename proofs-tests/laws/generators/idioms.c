#include "proofs-tests/laws/generators/idioms.h"

#include "proofs-tests/laws/generators/builder.h"

enum { SIGNALS = 6, PIECE_IDIOM = 200 };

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

static const char *const WEIGHTS[] = {"weight", "pole", "0.3", "(x > 0)", "(x * x)"};
static const char *const SOURCES[] = {"x", "n", "wide", "weight", "level"};

static const char *const PRELUDE = "input x : float[-1, 1]; input n : int[-2, 3]; input wide;\n"
                                   "control weight = 0.5 in [0, 1];\n"
                                   "control pole = 0.1 in [0.1, 0.999];\n"
                                   "control level = 1 in [0, 1000];\n"
                                   "ramp = ramp' + 1;\n";

// The special rules care for these more than other programs do.
static const char *choose_awkward_number(Builder *builder) {
    static const char *const AWKWARD[] = {"0.0",   "1.0",  "-0.0", "-2",  "2.5",      "1000",
                                          "1e-30", "1e30", "inf",  "nan", "16777217", "2147483647"};
    return arena_printf(builder->arena, "(%s)",
                        choose_chance(builder->choices, 55) ? CHOOSE_FROM(builder->choices, AWKWARD)
                                                            : choose_number(builder));
}

static const char *choose_operand(Builder *builder, uint32_t earlier_signals) {
    enum { SOURCE, EARLIER, PAST, NUMBER };
    const unsigned weights[] = {
        [SOURCE] = 3, [EARLIER] = earlier_signals ? 10 : 0, [PAST] = 2, [NUMBER] = 1};
    Choices *choices = builder->choices;
    switch (choose_weighted(choices, weights, G_N_ELEMENTS(weights))) {
    case EARLIER: return arena_printf(builder->arena, "s%u", choose(choices, earlier_signals));
    case PAST: return arena_printf(builder->arena, "s%u'", choose(choices, SIGNALS));
    case NUMBER: return choose_awkward_number(builder);
    default: return CHOOSE_FROM(choices, SOURCES);
    }
}

static void append_signal(GString *text, Builder *builder, uint32_t index) {
    const char *idiom = CHOOSE_FROM(builder->choices, IDIOMS);
    const char *parts[128] = {['Y'] = arena_printf(builder->arena, "s%u'", index)};
    for (int letter = 'A'; letter <= 'C'; letter++) {
        parts[letter] = choose_operand(builder, index);
    }
    parts['S'] = CHOOSE_FROM(builder->choices, WEIGHTS);
    parts['R'] = operator_of(choose_comparison(builder))->name;
    g_string_append_printf(text, "s%u = ", index);
    for (const char *at = idiom; *at; at++) {
        const char *part = *at == 'K' ? choose_awkward_number(builder) : parts[(int)*at];
        g_string_append_len(text, part ? part : at, part ? -1 : 1);
    }
    g_string_append_printf(text, ";\noutput s%u;\n", index);
}

void append_idioms(GString *text, Choices *choices) {
    g_autoptr(Arena) arena = arena_new();
    Builder builder = {.choices = choices, .arena = arena};
    g_string_append(text, PRELUDE);
    for (uint32_t index = 0; index < SIGNALS; index++) {
        size_t piece = piece_begin(choices, PIECE_IDIOM);
        append_signal(text, &builder, index);
        piece_end(choices, piece);
    }
}
