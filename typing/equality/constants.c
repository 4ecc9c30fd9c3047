#include "typing/equality/constants.h"

#include "semantics/base/number_text.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { WORKING_BITS = 256, MOST_BITS = 20000, MOST_EXACT_POWER = 64 };

static mpq_ptr dyadic(Arena *arena, double value) {
    mpq_ptr exact = rational_new(arena);
    mpq_set_d(exact, value);
    return exact;
}

static mpq_srcptr as_written(Arena *arena, double value) {
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(text, sizeof text, "%.14e", value);
    // Any subnormal number reads back from 15 digits, which may be far from both it and its text.
    if (g_ascii_strtod(text, NULL) != value || fabs(value) < DBL_MIN) {
        return dyadic(arena, value);
    }
    char *mark = strchr(text, 'e');
    long exponent = strtol(mark + 1, NULL, 10);
    *mark = '\0';
    mpq_ptr exact = rational_parse(arena, text);
    mpq_ptr scale = rational_of(arena, 1, 1);
    mpz_ui_pow_ui(exponent < 0 ? mpq_denref(scale) : mpq_numref(scale), 10, labs(exponent));
    mpq_mul(exact, exact, scale);
    return exact;
}

// Whether |exact - value| <= tolerance |value|.
static bool is_near(mpq_srcptr exact, double value, double tolerance) {
    g_autoptr(Arena) arena = arena_new();
    mpq_ptr distance = dyadic(arena, value);
    mpq_sub(distance, distance, exact);
    mpq_abs(distance, distance);
    return mpq_cmp(distance, rational_product(arena, dyadic(arena, fabs(value)),
                                              dyadic(arena, tolerance))) <= 0;
}

// A number near 1 may be a pole, of which the distance from 1 is what counts; though not in its
// last places, unless those take it from inside the unit circle.
static double most_moved(const Terms *terms, Constant value) {
    bool is_single = terms->precision == PRECISION_SINGLE;
    double size = fabs(value.executed);
    double share = fmin(1, fabs(size - 1) / fmax(size, 0.5));
    bool leaves_circle =
        size >= 1 && mpz_cmpabs(mpq_numref(value.exact), mpq_denref(value.exact)) < 0;
    double most = !is_single                                     ? 0x1p-30
                  : terms->as_executed == IF_ROUNDING_SHOWS_MUCH ? 0x1p-10
                                                                 : 0x1p-14;
    return terms->as_executed == ALWAYS || leaves_circle
               ? 0
               : fmax(is_single ? 0x1p-21 : 0x1p-50, most * share);
}

// A whole number, or a simple fraction such as 0.5, which needs no rounding and which a signal may
// meet exactly. Past a size, every float would be one.
static bool is_round(Precision precision, double value) {
    bool is_single = precision == PRECISION_SINGLE;
    double scaled = fabs(value) < (is_single ? 1 : 0x1p20) ? value * 256 : value;
    return fabs(value) <= (is_single ? 0x1p24 : 0x1p53) && scaled == floor(scaled);
}

// `exact` may be NULL.
static Constant settled(const Terms *terms, Constant value) {
    // A compiler writes it as this number, which can stand for nothing else.
    double written = round_to(terms->precision, value.folded);
    if (terms->precision == PRECISION_SINGLE && is_round(PRECISION_SINGLE, written)) {
        value.exact = dyadic(terms->arena, written);
    }
    if (!isfinite(value.executed)) {
        value.exact = NULL;
    } else if (!value.exact || rational_bits(value.exact) > MOST_BITS ||
               !is_near(value.exact, value.executed, most_moved(terms, value))) {
        value.exact = dyadic(terms->arena, value.executed);
    }
    return value;
}

Constant constant_as_executed(Arena *arena, double value) {
    return (Constant){dyadic(arena, value), value, NAN};
}

Constant constant_of_literal(const Terms *terms, Kind kind, double value, bool is_compiled) {
    Arena *arena = terms->arena;
    Precision precision = terms->precision;
    return settled(terms, (Constant){isfinite(value) ? as_written(arena, value) : NULL,
                                     kind == KIND_INT ? value : round_to(precision, value),
                                     is_compiled ? value : NAN});
}

bool literal_may_mean(Precision precision, double literal, mpq_srcptr meaning) {
    double value = round_to(precision, literal);
    double meant = mpq_get_d(meaning);
    bool is_exact = is_round(precision, value) ||
                    (is_round(precision, meant) && is_near(meaning, meant, 0)) ||
                    (is_round(precision, rint(value)) && rational_is_whole(meaning));
    return isfinite(value) && is_near(meaning, value, is_exact ? 0 : literal_tolerance(precision));
}

static mpq_srcptr whole_power(Arena *arena, mpq_srcptr base, long exponent) {
    mpq_ptr power = rational_new(arena);
    mpz_pow_ui(mpq_numref(power), mpq_numref(base), labs(exponent));
    mpz_pow_ui(mpq_denref(power), mpq_denref(base), labs(exponent));
    return exponent < 0 ? rational_quotient(arena, rational_of(arena, 1, 1), power) : power;
}

static mpq_srcptr nearest_double(Arena *arena, Op op, mpq_srcptr a, mpq_srcptr b) {
    MPFR_DECL_INIT(x, WORKING_BITS);
    MPFR_DECL_INIT(y, WORKING_BITS);
    MPFR_DECL_INIT(result, DBL_MANT_DIG);
    mpfr_set_q(x, a, MPFR_RNDN);
    mpfr_set_q(y, b, MPFR_RNDN);
    operator_apply_mpfr(op, result, x, y, MPFR_RNDN);
    double value = mpfr_get_d(result, MPFR_RNDN);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); // it would outlive the thread
    return isfinite(value) ? as_written(arena, value) : NULL;
}

static bool is_small_whole(mpq_srcptr value) {
    return rational_is_whole(value) && mpz_cmpabs_ui(mpq_numref(value), MOST_EXACT_POWER) <= 0;
}

// NULL if it is not a rational function of its operands, or is undefined. `picks_first` is which
// one a `min` or a `max` has chosen.
static mpq_srcptr rational_result(Arena *arena, Op op, mpq_srcptr a, mpq_srcptr b,
                                  bool picks_first) {
    switch (op) {
    case OP_ADD: return rational_sum(arena, a, b);
    case OP_SUB: return rational_sum(arena, a, rational_negated(arena, b));
    case OP_MUL: return rational_product(arena, a, b);
    case OP_DIV: return mpq_sgn(b) ? rational_quotient(arena, a, b) : NULL;
    case OP_NEG: return rational_negated(arena, a);
    case OP_ABS: return mpq_sgn(a) < 0 ? rational_negated(arena, a) : a;
    case OP_FLOAT: return a;
    case OP_MIN:
    case OP_MAX: return picks_first ? a : b;
    case OP_POW:
        return is_small_whole(b) && mpq_sgn(a) ? whole_power(arena, a, mpz_get_si(mpq_numref(b)))
                                               : NULL;
    default: return NULL;
    }
}

// The orders of Bessel functions are ints, and may be too high for MPFR.
static bool is_taken_as_executed(Op op) {
    return op_has(op, TO_WHOLE) || op == OP_MOD || op == OP_FMOD || op == OP_REMAINDER ||
           op == OP_COPYSIGN || op == OP_NEXTAFTER || op == OP_LOGB || op == OP_JN || op == OP_YN;
}

Constant constant_result(const Terms *terms, Op op, const Term *a, const Term *b) {
    Arena *arena = terms->arena;
    Precision precision = terms->precision;
    Constant x = a->value;
    Constant y = b->value;
    Number executed =
        operator_fold(op, (Number[]){{a->kind, x.executed}, {b->kind, y.executed}}, precision);
    bool is_folded = !isnan(x.folded) && !isnan(y.folded) && !op_is_foreign(op);
    Constant result = {NULL, executed.value, NAN};
    if (is_folded) {
        result.folded = operator_fold(op, (Number[]){{a->kind, x.folded}, {b->kind, y.folded}},
                                      PRECISION_DOUBLE)
                            .value;
    }
    if (op == OP_MIN || op == OP_MAX) {
        x.exact = x.exact ? x.exact : y.exact;
        y.exact = y.exact ? y.exact : x.exact;
    }
    if (executed.kind == KIND_INT || is_taken_as_executed(op) || !x.exact || !y.exact ||
        !isfinite(executed.value)) {
        return settled(terms, result);
    }
    result.exact = rational_result(arena, op, x.exact, y.exact, executed.value == x.executed);
    // Where a compiler's own rounding shows, as in 1 - 0.9999, the constant is taken as it has it.
    if (isfinite(result.folded) &&
        !(result.exact && is_near(result.exact, result.folded, 0x1p-51))) {
        result.exact = as_written(arena, result.folded);
    } else if (!result.exact) {
        result.exact = nearest_double(arena, op, x.exact, y.exact);
    }
    return settled(terms, result);
}
