#include "proofs-tests/unit/round_trip.h"

static Program *program_of(const char *name, const char *text) {
    Settings settings = round_trip_settings();
    return accepted_program(&settings, name, text);
}

static void assert_exports(const Program *program) {
    assert_sig_round_trip(program);
    ck_assert_msg(assert_faust_round_trip(program, EXPORT_GUARDED), "%s: %s", program->source->text,
                  ((Diagnostic *)program->context->diagnostics->pdata[0])->message);
    ck_assert_ptr_nonnull(assert_faust_round_trip(program, EXPORT_VERBATIM));
}

static const char *const PROGRAMS[] = {
    // Priorities, signs and kinds.
    "output I0 - (I1 - I0), (I0 - I1) - I0, I0 / (I1 * I0), -(I0'), (-I0)', (I0 @ 1)', I0 @ 2 @ 1;",
    "i = int(I0 * 9); output i ^ 2 ^ 3, i ^ (2 ^ 3), i ^ 2.0, i ^ -1, -i ^ 2, -(i ^ 2), i ^ i, i ^ "
    "pin(2);",
    "i = int(I0 * 9); output (i | 1) * 3, i | 1 * 3, i xor 2 + 1, 1 << (i & 3), (i < 2) == (i > "
    "0), I0 & 3;",
    "i = int(I0 * 99); output [i, 0.5][0] * 2147483647, (i ^ [9, 2])[0], [i, 1] # [0.5];",
    "output -2147483648, 2147483648.0, 1e300 * I0, 1e-320, min(I0, inf), max(I0, -inf), 1 / 3;",
    "output tanh(I0), round(I0), ldexp(I0, I0), jn(2, I0), isnan(I0), samplerate, blocksize;",
    // Loops, with and without a `mem`.
    "r = r'; a = b' + r; b = a@2 + I0; output r, a, b', r'';",
    "a = a@3 * 0.5 + I0; b = b@(1 + (I0 > 0)) + a; c = prefix(I0, c + b); output c, a@0;",
    "a = b''; b = a' + I0 + c'; c = a@2 - b'; output c', a;",
    "v = v@2 * 0.5 + vectorize(I0, 3); output v@[0, 1, 2], v[int(down(I0, 3))], serialize(v);",
    // Rates.
    "input x rate 3/2; input y rate 1/3; output down(up(x, 2), 3)', up(y, 3)@2, y@int(y), x;",
    "control g = 1 in [0, 2]; output down(I0, 4) * g, up(I0, 2) * g, g;",
    "m = vectorize(vectorize(I0, 2), 3); output m + [1, 2], serialize(m), "
    "serialize(serialize(m'));",
    "output down(I0, 3) + waveform{1, 2.5, -3}, prefix(7, down(I0, 2)), every(down(I0, 2) * 2), "
    "I0;",
    "x = down(I0, 2); output rwtable(4, 0, x * 2, x, x' * 2), 7 % int(x), rdtable(3, waveform{4, "
    "5, 6}, x), I0;",
    "n = n' + 1; output rdtable(5, down(n, 3), I0 * 2), rwtable(4, serialize([n, -n]), I0, 9, "
    "I0');",
    // Clocks.
    "h = I0 > 1; x = sample(I1, h); output x, hold(x@3, h), hold(x@9, h), hold(x@int(x * 4), h);",
    "x = sample(I1, I0); y = y@6 * 0.5 + x; output y, hold(y@int(x + 1), I0), hold(stuff(I1, I0)', "
    "I0);",
    "y = y@5 + stuff(I0, 3) + waveform{1, 2}; output hold(y, 3), hold(y@int(sample(I0, 3)), 3);",
    "h = sample(I1, I0); n = n' + 1; output hold(hold(n + sample(h, h), h), I0), n;",
    "input h : int[0, 2]; input g : int[0, 1]; input x; output hold(hold(x' + x, g), h);",
    "input h : int[0, 2]; input x; output hold(down(x' + x, 2), h), x;",
    "control g = 1 in [0, 2]; x = up(sample(I1, I0), 3); y = up(down(y' + x * g, 2), 2); output "
    "hold(down(y, 3), I0), y;",
    "h = down(I0, 2) > 1; v = vectorize(sample(down(I1, 2), h), 3); output up(hold(serialize(v), "
    "h), 2) + I0, v;",
    "h = I0 > 1; x = sample(I1, h); output hold(rwtable(3, 0, x, x, x'), h), hold(prefix(x, x), "
    "h), hold(every(2), h);",
    "h = every(3); output hold(0.5, 0) + 2147483647 + 1, hold(sample(I0, h)', h);",
};

START_TEST(operators_rates_and_clocks_survive) {
    for (size_t i = 0; i < G_N_ELEMENTS(PROGRAMS); i++) {
        assert_exports(program_of("p.sig", PROGRAMS[i]));
    }
}

Suite *export_suite(void) {
    return SUITE_OF("export", operators_rates_and_clocks_survive);
}
