// Time and the equations of signals: sections 2 and 3 of the 2016 paper.
#include "proofs-tests/laws/catalogue.h"
#include "proofs-tests/laws/generators/programs.h"
#include "proofs-tests/laws/generators/setups.h"

enum { MOST_TICKS = 24 };

static bool is_tick(mpq_srcptr time, mpq_srcptr rate, int64_t expected) {
    int64_t tick = 0;
    return tick_of_time(time, rate, &tick) && tick == expected;
}

// The time i/r is tick i of Tr, tick -i of T-r and tick n i of Tnr; half a tick later is not in Tr.
static bool time_domains(Trial *trial) {
    Arena *arena = trial->arena;
    long p = choose_between(trial->choices, 1, 1000), q = choose_between(trial->choices, 1, 1000);
    long n = choose_between(trial->choices, 1, 50), i = choose_signed(trial->choices, 100000);
    mpq_srcptr rate = rational_of(arena, p, q),
               between = rational_of(arena, (2 * i + 1) * q, 2 * p);
    mpq_ptr time = rational_new(arena);
    time_of_tick(time, i, rate);
    trial_show(trial, "r = %ld/%ld, n = %ld, i = %ld", p, q, n, i);
    trial->nontrivial = !rational_is_whole(time);
    return mpq_equal(time, rational_of(arena, i * q, p)) && is_tick(time, rate, i) &&
           is_tick(time, rational_of(arena, -p, q), -i) &&
           is_tick(time, rational_of(arena, n * p, q), n * i) &&
           is_tick(rational_new(arena), rate, 0) && !tick_of_time(between, rate, &(int64_t){0}) &&
           tick_floor(between, rate) == i && tick_ceiling(between, rate) == i + 1;
}

static const Trace *run_about_e(Trial *trial, const char *outputs) {
    const Subject *subject = load_sig(trial, NULL, choose_program_about_e(trial, outputs));
    return run_on_random_inputs(trial, subject, MOST_TICKS);
}

// A delay of d shows the d samples before time 0.
static bool negative_time(Trial *trial) {
    size_t d = choose_between(trial->choices, 1, 4);
    const Trace *out = run_about_e(trial, arena_printf(trial->arena, "e, e@%zu", d));
    if (!out) {
        return false;
    }
    size_t width = out[1].width, before = MIN(d, out[1].count);
    Trace zeros = {before, width, ARENA_NEW(trial->arena, double, (before * width)), NULL};
    Trace after = trace_from(out[1], d);
    trial->nontrivial = after.count > 0 && out[0].values[0] != 0;
    return traces_agree(out[1], zeros) && traces_agree(after, out[0]);
}

// A constant e may give the two sides different rates, and so different numbers of samples.
static bool sides_agree(Trial *trial, const Trace *sides) {
    trial->nontrivial = sides && trace_varies(sides[0]) && trace_varies(sides[1]);
    return sides && traces_agree(sides[0], sides[1]);
}

static bool vectorize_then_serialize(Trial *trial) {
    int n = choose_between(trial->choices, 1, 5);
    const char *delayed = n == 1 ? "e" : arena_printf(trial->arena, "e@%d", n - 1);
    const char *outputs = arena_printf(trial->arena, "serialize(vectorize(e, %d)), %s", n, delayed);
    return sides_agree(trial, run_about_e(trial, outputs));
}

static bool down_takes_the_last(Trial *trial) {
    int n = choose_between(trial->choices, 1, 4);
    const char *outputs =
        arena_printf(trial->arena, "down(e, %d), vectorize(e, %d)[%d]", n, n, n - 1);
    return sides_agree(trial, run_about_e(trial, outputs));
}

static bool up_repeats(Trial *trial) {
    int n = choose_between(trial->choices, 1, 4);
    const char *outputs = arena_printf(trial->arena, "up(e, %d), serialize(vectorize(e, 1)%.*s)", n,
                                       6 * (n - 1), " # [e] # [e] # [e]");
    return sides_agree(trial, run_about_e(trial, outputs));
}

const Law SIGNAL_LAWS[] = {
    {"time-domains", "2016, Definition 1", "Tr = T-r, Tr ⊆ Tnr and 0 ∈ Tr", time_domains,
     .cases = 2000},
    {"negative-time", "2016, Definition 4", "every signal is 0 before time 0", negative_time,
     .cases = 500},
    {"vectorize-serialize", "2016, Proposition 7",
     "vectorize(n):serialize is @(n-1), and the identity for n = 1", vectorize_then_serialize,
     .cases = 500, .theorem = "vectorize_serialize"},
    {"down-sampling", "2016, section 3.2", "down(n) is the last element of vectorize(n)",
     down_takes_the_last, .cases = 500},
    {"up-sampling", "2016, section 3.2", "up(n) is n copies, concatenated and serialized",
     up_repeats, .cases = 500},
    {0},
};
