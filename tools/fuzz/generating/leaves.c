#include "tools/fuzz/generating/leaves.h"

#include "tools/fuzz/generating/render.h"

enum { PHASES = 5, LONGEST_CYCLE = 7, LONGEST_WAVEFORM = 5 };

Kind random_kind(const Generator *generator) {
    return choose_chance(generator->choices, generator->batch_weights->ints) ? KIND_INT
                                                                             : KIND_FLOAT;
}

static double small_number(Choices *choices, Kind kind) {
    static const int REACHES[] = {1, 2, 4, 4, 10, 10, 40};
    static const int FRACTIONS[] = {1, 2, 4};
    int reach = CHOOSE_FROM(choices, REACHES);
    int fraction = kind == KIND_INT ? 1 : CHOOSE_FROM(choices, FRACTIONS);
    return (double)choose_signed(choices, reach * fraction) / fraction;
}

// At or next to a power of two, or a third of the way to the next.
static double extreme_int(Choices *choices) {
    static const int EXPONENTS[] = {7, 8, 15, 16, 16, 24, 29, 30, 30, 31, 31};
    double power = ldexp(1, CHOOSE_FROM(choices, EXPONENTS));
    double size = choose_chance(choices, 25) ? floor(power * 4 / 3) : power;
    size += choose_signed(choices, 1);
    return choose_chance(choices, 35) ? MAX(-size, INT32_MIN) : MIN(size, INT32_MAX);
}

static double extreme_float(const Generator *generator) {
    static const double SIZES[] = {0.1,    0.001, 1e-9, 1e-20, 16777217, 2147483648.0,
                                   3.75e9, 1e12,  1e20, 1e38,  1e300};
    double size = CHOOSE_FROM(generator->choices, SIZES);
    size = isfinite(round_to(generator->lab.settings->precision, size)) ? size : 1;
    return choose_chance(generator->choices, 35) ? -size : size;
}

static double random_number(const Generator *generator, Kind kind) {
    if (!choose_chance(generator->choices, generator->batch_weights->extremes)) {
        return small_number(generator->choices, kind);
    }
    return kind == KIND_INT ? extreme_int(generator->choices) : extreme_float(generator);
}

const Expression *random_literal(const Generator *generator, Kind kind) {
    return expression_literal(generator->lab.arena, kind, random_number(generator, kind));
}

bool is_fit_for_slider(double value) {
    return round_to(PRECISION_SINGLE, value) == value && fits_int(value);
}

static double slider_end(const Generator *generator, Kind kind) {
    double value = random_number(generator, kind);
    return is_fit_for_slider(value) ? value : small_number(generator->choices, kind);
}

const Expression *random_slider(const Generator *generator, Kind kind) {
    Choices *choices = generator->choices;
    double first = choose_chance(choices, 25) ? 0 : slider_end(generator, kind);
    double second = slider_end(generator, kind);
    double low = MIN(first, second);
    double high = first == second && choose_chance(choices, 90) ? low + 1 : MAX(first, second);
    double values[PHASES];
    for (size_t i = 0; i < PHASES; i++) {
        double inside = small_number(choices, kind);
        double options[] = {low, high, CLAMP(inside, low, high)};
        values[i] = CHOOSE_FROM(choices, options);
    }
    return expression_slider(generator->lab.arena, kind, low, high, values, PHASES);
}

const Expression *random_input(const Generator *generator, Kind kind) {
    Choices *choices = generator->choices;
    bool is_loud = choose_chance(choices, generator->batch_weights->loud);
    int fraction = kind == KIND_INT ? 1 : 4;
    double values[LONGEST_CYCLE];
    int count = choose_between(choices, 3, LONGEST_CYCLE);
    for (int i = 0; i < count; i++) {
        values[i] = is_loud ? small_number(choices, kind)
                            : (double)choose_signed(choices, fraction) / fraction;
    }
    return expression_input(generator->lab.arena, kind, values, (size_t)count);
}

static const Expression *random_waveform(const Generator *generator, Kind kind) {
    Arena *arena = generator->lab.arena;
    g_autoptr(GString) pattern = g_string_new("(waveform{");
    for (int left = choose_between(generator->choices, 1, LONGEST_WAVEFORM); left > 0; left--) {
        bool is_mixed = kind == KIND_FLOAT && left > 1 && choose_chance(generator->choices, 25);
        Kind own = is_mixed ? KIND_INT : kind;
        g_string_append(pattern, literal_text(own, random_number(generator, own)).text);
        g_string_append(pattern, left > 1 ? ", " : "} : !, _)");
    }
    Form form = {"waveform", arena_strdup(arena, pattern->str), kind == KIND_INT ? ":i" : ":f",
                 .traits = FORM_STATEFUL};
    return expression_new(arena, (Expression){.form = ARENA_COPY(arena, form)});
}

const Expression *counter_expression(Arena *arena) {
    static const Form COUNTER = {"counter", "(+(1) ~ _)", ":i",
                                 .traits = FORM_STATEFUL | FORM_PLAIN};
    return expression_new(arena, (Expression){.form = &COUNTER});
}

const Expression *random_source(const Generator *generator, Kind kind) {
    static const Form PHASE = {"counter", "(+(1) ~ _) % $n", ":i",
                               .traits = FORM_STATEFUL | FORM_PLAIN | FORM_INFIX};
    Arena *arena = generator->lab.arena;
    switch (choose(generator->choices, 3)) {
    case 0: return counter_expression(arena);
    case 1: return random_waveform(generator, kind);
    default:
        return expression_new(
            arena, (Expression){.form = &PHASE, .count = choose_between(generator->choices, 2, 8)});
    }
}

const Expression *sample_rate_expression(Arena *arena) {
    static const Form RATE = {"sample-rate", "fconstant(int fSamplingFreq, <math.h>)", ":i",
                              .traits = FORM_RATE};
    return expression_new(arena, (Expression){.form = &RATE});
}

// Compilers change the way they store a delay at powers of two.
int random_count(const Generator *generator, const Form *form) {
    Choices *choices = generator->choices;
    if (form->family == FAMILY_TIME && choose_chance(choices, 50)) {
        int power = 1 << choose_between(choices, 2, 6);
        return power + choose_signed(choices, 1);
    }
    return choose_between(choices, 1, form->family == FAMILY_TABLE ? 8 : 12);
}
