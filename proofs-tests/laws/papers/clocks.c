// The algebra of clocks in the ondemand note, on .sig programs. An input is read in its own
// samples whatever its clock, so programs that nest their clocks differently share their inputs.
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/generators/setups.h"

enum { LENGTH = 7, CLOCK_COUNT = 1 << LENGTH, TRIPLE_COUNT = 1 << 3 * LENGTH };

static const char COMPOSITION[] = "input a; input b; output a ⊗ b;";

static const Trace *run_fixed(Trial *trial, const char *text, Setup setup) {
    return subject_run(trial, load_fixed_sig(trial, text), setup);
}

static bool associativity(Trial *trial) {
    Setup setup = choose_signals(trial, "hhh");
    const Trace *left = run_fixed(trial, "input a; input b; input c; output (a ⊗ b) ⊗ c;", setup);
    const Trace *right = run_fixed(trial, "input a; input b; input c; output a ⊗ (b ⊗ c);", setup);
    return traces_all_equal(trial, left, right, 1);
}

// A clock of LENGTH ticks and then zeros, from its bits.
static Samples clock_of_bits(Arena *arena, unsigned bits) {
    double *ticks = ARENA_NEW(arena, double, LENGTH);
    for (int t = 0; t < LENGTH; t++) {
        ticks[t] = bits >> t & 1;
    }
    return (Samples){ticks, LENGTH, false};
}

static bool compose_bits(Trial *trial, unsigned a, unsigned b, uint8_t *bits) {
    g_autoptr(Arena) arena = arena_new();
    Trial quiet = {.arena = arena, .lasting = trial->lasting, .memo = trial->memo};
    const Samples inputs[] = {clock_of_bits(arena, a), clock_of_bits(arena, b)};
    const Trace *product = run_fixed(&quiet, COMPOSITION, (Setup){inputs, .ticks = LENGTH});
    for (size_t t = 0; product && t < product->count; t++) {
        *bits |= (uint8_t)((product->values[t] != 0) << t);
    }
    return product || trial_derail(trial, "could not run %s", COMPOSITION);
}

// Such clocks are closed under ⊗, so the interpreter's table of products settles every triple.
static bool associativity_up_to_length(Trial *trial) {
    uint8_t product[CLOCK_COUNT][CLOCK_COUNT] = {{0}};
    for (unsigned pair = 0; pair < CLOCK_COUNT * CLOCK_COUNT; pair++) {
        unsigned a = pair / CLOCK_COUNT, b = pair % CLOCK_COUNT;
        if (!compose_bits(trial, a, b, &product[a][b])) {
            return false;
        }
        trial->nontrivial |= product[a][b] != 0;
    }
    for (unsigned triple = 0; triple < TRIPLE_COUNT; triple++) {
        unsigned a = triple >> 2 * LENGTH, b = (triple >> LENGTH) % CLOCK_COUNT;
        unsigned c = triple % CLOCK_COUNT;
        if (product[product[a][b]][c] != product[a][product[b][c]]) {
            show_trace(trial, "a", trace_of_samples(clock_of_bits(trial->arena, a)));
            show_trace(trial, "b", trace_of_samples(clock_of_bits(trial->arena, b)));
            show_trace(trial, "c", trace_of_samples(clock_of_bits(trial->arena, c)));
            return trial_refute(trial, "(a ⊗ b) ⊗ c is not a ⊗ (b ⊗ c)");
        }
    }
    return true;
}

// Whether a ⊗ b and b ⊗ a are both `expected`.
static bool both_orders_give(Trial *trial, Setup setup, Samples expected) {
    const Trace *ab = run_fixed(trial, COMPOSITION, setup);
    const Trace *ba = run_fixed(trial, COMPOSITION, swap_first_inputs(trial, setup, 2));
    trial->nontrivial = trace_varies(trace_of_samples(setup.inputs[0]));
    return ab && ba && traces_equal(*ab, trace_of_samples(expected)) && traces_equal(*ab, *ba);
}

static bool identity(Trial *trial) {
    Setup setup = choose_signals(trial, "h1");
    return both_orders_give(trial, setup, setup.inputs[0]);
}

static bool zero(Trial *trial) {
    Setup setup = choose_signals(trial, "h0");
    return both_orders_give(trial, setup, setup.inputs[1]);
}

// α: A ⊗ 0B → 0(A ⊗ B), and β: aA ⊗ 1B → a(A ⊗ B).
static void rewrite(const double *a, const double *b, size_t ticks, double *product) {
    if (ticks > 0) {
        *product = *b == 0 ? 0 : *a;
        rewrite(*b == 0 ? a : a + 1, b + 1, ticks - 1, product + 1);
    }
}

static bool rewriting(Trial *trial) {
    Setup setup = choose_signals(trial, "hh");
    double *ticks = ARENA_NEW(trial->arena, double, setup.ticks);
    rewrite(setup.inputs[0].values, setup.inputs[1].values, setup.ticks, ticks);
    Trace rewritten = {setup.ticks, 1, ticks, NULL};
    const Trace *composed = run_fixed(trial, COMPOSITION, setup);
    const Trace *formula = run_fixed(trial, "input a; input b; output b * hold(a, b);", setup);
    show_trace(trial, "by the rules", rewritten);
    trial->nontrivial = trace_varies(rewritten);
    return composed && formula && traces_equal(*composed, rewritten) &&
           traces_equal(*formula, rewritten);
}

static bool commutativity(Trial *trial) {
    Setup setup = choose_signals(trial, "hh");
    const Trace *ab = run_fixed(trial, COMPOSITION, setup);
    const Trace *ba = run_fixed(trial, "input a; input b; output b ⊗ a;", setup);
    return traces_all_equal(trial, ab, ba, 1);
}

static bool hold_then_sample(Trial *trial) {
    Setup setup = choose_signals(trial, "xh");
    const Trace *out =
        run_fixed(trial, "input y; input h; output sample(hold(y, h), h), h;", setup);
    Trace y = trace_of_samples(setup.inputs[0]);
    y.count = 0;
    for (int64_t t = 0; t < setup.ticks; t++) {
        y.count += setup.inputs[1].values[t] != 0;
    }
    trial->nontrivial = trace_varies(y) && y.count < (size_t)setup.ticks;
    return out && traces_equal(out[0], y);
}

static bool sample_then_hold(Trial *trial) {
    Setup setup = choose_signals(trial, "xh");
    const Trace *out =
        run_fixed(trial, "input x; input h; output hold(sample(x, h), h), x;", setup);
    return out && traces_all_equal(trial, out, out + 1, 1);
}

const Law CLOCK_LAWS[] = {
    {"clock-associativity", "note, Associativity", "(a ⊗ b) ⊗ c = a ⊗ (b ⊗ c)", associativity,
     .cases = 2000, .theorem = "clock_associativity"},
    {"clock-associativity-exhaustive", "note, Associativity",
     "the same, for all triples of clocks up to length 7", associativity_up_to_length,
     .exhaustive = TRIPLE_COUNT, .theorem = "clock_associativity"},
    {"clock-identity", "note, Identities", "1 ⊗ h = h ⊗ 1 = h", identity, .cases = 1000,
     .theorem = "clock_identity"},
    {"clock-zero", "note, Identities", "0 ⊗ h = h ⊗ 0 = 0", zero, .cases = 1000,
     .theorem = "clock_zero"},
    {"clock-rewriting", "note, General Rule", "the formula for ⊗ equals the two rewriting rules",
     rewriting, .cases = 2000},
    {"clock-commutativity", "note, Commutativity", "a ⊗ b = b ⊗ a", commutativity,
     .expected_false = true, .theorem = "clock_commutativity_is_false"},
    {"hold-then-sample", "note, Upsampling", "holding and then sampling is the identity",
     hold_then_sample, .cases = 2000, .theorem = "hold_then_sample"},
    {"sample-then-hold", "note, Upsampling", "sampling and then holding is the identity",
     sample_then_hold, .expected_false = true, .theorem = "sample_then_hold_is_false"},
    {0},
};
