#include "tools/fuzz/generating/specimen.h"

#include "tools/fuzz/generating/fragile.h"

enum {
    SPAN = 32,       // of the scaled values, at most
    FINENESS = 16,   // the extreme overshoots by less than the inverse of this
    SMALL = 1 << 20, // an int up to here is shifted without wrapping
};

static const struct {
    Form form;
    double target;
} PROBES[] = {
    // From 16 up, a delay line is a ring, so one that is too short is still read within its bounds.
    [PROBE_DELAY] = {{"probe", "$1 @ max(16, min(63, $0))", "bA:n", .traits = FORM_STATEFUL}, 32},
    [PROBE_TABLE] = {{"probe", "rdtable(64, +(1) ~ _, $0)", "b:i", .traits = FORM_STATEFUL}, 64},
};

static const Form SHIFT_UP = {"probe", "$1 + $0", "AA:n", .traits = FORM_INFIX};
static const Form SHIFT_DOWN = {"probe", "$1 - $0", "AA:n", .traits = FORM_INFIX};

static const Expression *plain_number(Arena *arena, double value) {
    return expression_literal(
        arena, fabs(value) <= SMALL && value == floor(value) ? KIND_INT : KIND_FLOAT, value);
}

// A power of two, so that scaling is exact.
static double gain_for(const Observation *seen) {
    double span = seen->high - seen->low;
    double size = MAX(fabs(seen->low), fabs(seen->high));
    if (span > SPAN || size > SMALL) {
        return ldexp(1, -ilogb(MAX(span / SPAN, size / SMALL)) - 1);
    }
    return span > 0 && span < 1 ? ldexp(1, -MAX(ilogb(span), -ilogb(SPAN))) : 1;
}

static const Expression *aimed(Arena *arena, const Expression *core, const Observation *seen,
                               Probe probe) {
    double gain = gain_for(seen);
    double extreme = gain * (probe.is_downward ? -seen->low : seen->high);
    double shift = ceil((PROBES[probe.kind].target - extreme) * FINENESS) / FINENESS;
    const Expression *scaled =
        gain == 1
            ? core
            : expression_apply(arena, "product", core, expression_literal(arena, KIND_FLOAT, gain));
    return expression_new(arena, (Expression){.form = probe.is_downward ? &SHIFT_DOWN : &SHIFT_UP,
                                              .operands = {scaled, plain_number(arena, shift)}});
}

static const Expression *probed(Arena *arena, const Expression *core, const Observation *seen,
                                Probe probe) {
    // Its period does not divide the length of any ring.
    static const double CARRIER[] = {1, 0.5, 0.25};
    const Expression *carrier = expression_input(arena, KIND_FLOAT, CARRIER, G_N_ELEMENTS(CARRIER));
    return expression_new(arena,
                          (Expression){.form = &PROBES[probe.kind].form,
                                       .operands = {aimed(arena, core, seen, probe), carrier}});
}

const Specimen *specimen_new(const Lab *lab, const Expression *core, Probe probe) {
    Observation seen;
    if (is_forbidden(core) || !observe(lab, core, &seen) ||
        (probe.kind && !isfinite(seen.high - seen.low))) {
        return NULL;
    }
    Specimen specimen = {core, probe, probe.kind ? probed(lab->arena, core, &seen, probe) : core};
    bool is_fit = !probe.kind || observe(lab, specimen.whole, &seen);
    return is_fit ? ARENA_COPY(lab->arena, specimen) : NULL;
}

const Specimen *specimen_copy(Arena *arena, const Specimen *specimen) {
    Specimen copy = {expression_copy(arena, specimen->core), specimen->probe, NULL};
    copy.whole = specimen->probe.kind ? expression_copy(arena, specimen->whole) : copy.core;
    return ARENA_COPY(arena, copy);
}
