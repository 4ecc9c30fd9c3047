// Every numeric operator's rule against the operator itself, on intervals with awkward ends.
#include "proofs-tests/unit/support.h"
#include "typing/intervals/arithmetic.h"
#include "typing/intervals/rounding.h"

#include <float.h>
#include <glib.h>

enum { INTERVAL_PAIRS = 400, SAMPLES = 12 };

static const double AWKWARD[] = {
    0,          1,      2,      3,      0.5,    7,      8,       31,      32,
    255,        65536,  46341,  0x1p24, 0x1p30, 0x1p31, 0x1p53,  M_PI_2,  M_PI,
    3 * M_PI_2, 1.4616, 709.78, 1e-300, 1e-40,  1e30,   FLT_MAX, DBL_MAX, DBL_TRUE_MIN,
    INFINITY};

typedef struct {
    GRand *random;
    Settings settings;
} Dice;

static bool one_in(Dice *dice, int n) {
    return g_rand_int_range(dice->random, 0, n) == 0;
}

static double as_kind(const Dice *dice, Kind kind, double value) {
    return kind == KIND_INT ? saturate(value) : round_to(dice->settings.precision, value);
}

static double awkward_number(Dice *dice, Kind kind) {
    double value = one_in(dice, 4)
                       ? g_rand_double_range(dice->random, 0, 12)
                       : AWKWARD[g_rand_int_range(dice->random, 0, G_N_ELEMENTS(AWKWARD))];
    value = one_in(dice, 5) ? nextafter(value, one_in(dice, 2) ? 0 : INFINITY) : value;
    return as_kind(dice, kind, one_in(dice, 3) ? -value : value);
}

static Interval awkward_interval(Dice *dice, Kind kind) {
    double a = awkward_number(dice, kind);
    double b = one_in(dice, 5) ? a : awkward_number(dice, kind);
    Interval x =
        interval_normal((Interval){.low = least(a, b),
                                   .high = greatest(a, b),
                                   .may_be_nan = kind == KIND_FLOAT && one_in(dice, 4),
                                   .whole = kind == KIND_INT || one_in(dice, 6),
                                   .gap = one_in(dice, 4) ? fabs(awkward_number(dice, kind)) : 0});
    return interval_has_numbers(x) ? x : interval_point(a);
}

static double member(Dice *dice, Kind kind, Interval x) {
    double share = g_rand_double(dice->random);
    double candidates[] = {x.low,
                           x.high,
                           x.gap,
                           -x.gap,
                           nextafter(x.low, INFINITY),
                           nextafter(x.high, -INFINITY),
                           NAN,
                           awkward_number(dice, kind),
                           awkward_number(dice, kind),
                           x.low * share + x.high * (1 - share),
                           rint(x.low * share + x.high * (1 - share))};
    double value = as_kind(dice, kind,
                           candidates[g_rand_int_range(dice->random, 0, G_N_ELEMENTS(candidates))]);
    return interval_contains(x, value) ? value : x.low;
}

static double in_mpfr(int bits, Op op, double a, double b) {
    mpfr_t x, y, result;
    mpfr_inits2(DBL_MANT_DIG, x, y, NULL);
    mpfr_init2(result, bits);
    mpfr_set_d(x, a, MPFR_RNDN);
    mpfr_set_d(y, b, MPFR_RNDN);
    operator_apply_mpfr(op, result, x, y, MPFR_RNDN);
    double value = mpfr_get_d(result, MPFR_RNDN);
    mpfr_clears(x, y, result, NULL);
    return value;
}

static double executed(const Settings *settings, const Operation *operation, double a, double b) {
    char letter = result_letter(operation->op);
    if (letter == 'i' || (letter == 'n' && operation->first == KIND_INT)) {
        return operator_apply(operation->op, operation->first, a, b);
    }
    return settings->bits ? in_mpfr(settings->bits, operation->op, a, b)
                          : round_to(settings->precision,
                                     operator_apply(operation->op, operation->first, a, b));
}

static Kind operand_kind(Op op, size_t operand, Kind free_kind) {
    char letter = operand_letter(op, MIN(operand, operator_of(op)->arity - 1));
    return letter == 'i' ? KIND_INT : letter == 'f' ? KIND_FLOAT : free_kind;
}

static void test_pair(Dice *dice, Op op) {
    Kind free_kind = one_in(dice, 2) ? KIND_INT : KIND_FLOAT;
    Kind second = operand_kind(op, 1, free_kind);
    Operation operation = {.op = op, .first = operand_kind(op, 0, free_kind)};
    operation.a = awkward_interval(dice, operation.first);
    operation.b = awkward_interval(dice, second);
    if (op == OP_INT_POW) {
        operation.b = interval_point(g_rand_int_range(dice->random, 1, 9));
    } else if (op == OP_JN || op == OP_YN) {
        operation.a = interval_whole(-3, 3);
    }
    Interval result = operation_result(&dice->settings, &operation);
    bool may_be_undefined = operation_may_be_undefined(&operation);
    for (int sample = 0; sample < SAMPLES; sample++) {
        double a = member(dice, operation.first, operation.a);
        double b = member(dice, second, operation.b);
        double value = executed(&dice->settings, &operation, a, b);
        if (!interval_contains(result, value) ||
            (operator_is_undefined(op, a, b) && !may_be_undefined)) {
            ck_abort_msg("%s(%a, %a) = %a; [%a,%a] and [%a,%a] gave [%a,%a], gap %a, NaN %d",
                         operator_of(op)->name, a, b, value, operation.a.low, operation.a.high,
                         operation.b.low, operation.b.high, result.low, result.high, result.gap,
                         result.may_be_nan);
        }
    }
}

static void test_operator(Op op, Precision precision, int bits, int pairs) {
    g_autoptr(GRand) random = g_rand_new_with_seed(op);
    Dice dice = {random, settings_default()};
    dice.settings.precision = precision;
    dice.settings.bits = bits;
    for (int pair = 0; pair < pairs; pair++) {
        test_pair(&dice, op);
    }
}

START_LOOP_TEST(results_are_inside_in_double_and_single, NUMERIC_OP_COUNT) {
    test_operator(_i, PRECISION_DOUBLE, 0, INTERVAL_PAIRS);
    test_operator(_i, PRECISION_SINGLE, 0, INTERVAL_PAIRS);
}

START_LOOP_TEST(results_are_inside_in_mpfr, NUMERIC_OP_COUNT) {
    // MPFR's Bessel functions take minutes on huge arguments.
    if (_i == OP_J0 || _i == OP_J1 || _i == OP_JN || _i == OP_Y0 || _i == OP_Y1 || _i == OP_YN) {
        return;
    }
    test_operator(_i, PRECISION_DOUBLE, 12, INTERVAL_PAIRS / 10);
    test_operator(_i, PRECISION_DOUBLE, 100, INTERVAL_PAIRS / 10);
}

static const struct {
    Op op;
    Kind kind;
    double a[2], b[2], result[2];
} TIGHT[] = {
    {OP_ADD, KIND_INT, {INT32_MAX - 1, INT32_MAX}, {2, 3}, {INT32_MIN, INT32_MIN + 2}},
    {OP_MOD, KIND_INT, {-100, 3}, {8, 8}, {-7, 3}},
    {OP_AND, KIND_INT, {0, 63}, {-1, 16}, {0, 63}},
    {OP_AND, KIND_INT, {INT32_MIN, INT32_MAX}, {7, 7}, {0, 7}},
    {OP_OR, KIND_INT, {0, 1}, {0, 1}, {0, 1}},
    {OP_SHL, KIND_INT, {-16, 0}, {0, 1}, {-32, 0}},
    {OP_SHR, KIND_INT, {-9, 9}, {1, 2}, {-5, 4}},
    {OP_ABS, KIND_INT, {INT32_MIN, 0}, {0, 0}, {INT32_MIN, INT32_MAX}},
    {OP_INT_POW, KIND_INT, {-3, 2}, {2, 2}, {0, 9}},
    {OP_INT, KIND_FLOAT, {-1.5, 1e20}, {0, 0}, {-1, INT32_MAX}},
    {OP_CEIL, KIND_FLOAT, {0, 31.5}, {0, 0}, {0, 32}},
    {OP_DIV, KIND_FLOAT, {1, 1}, {0.5, INFINITY}, {0, 2}},
    {OP_POW, KIND_FLOAT, {2, 2}, {0, 10}, {1, 1024}},
    {OP_POW, KIND_FLOAT, {-3, 2}, {2, 2}, {0, 9}},
    {OP_EXP, KIND_FLOAT, {-INFINITY, 0}, {0, 0}, {0, 1}},
    {OP_SIN, KIND_FLOAT, {0, 2}, {0, 0}, {0, 1}},
    {OP_TANH, KIND_FLOAT, {-INFINITY, INFINITY}, {0, 0}, {-1, 1}},
    {OP_SQRT, KIND_FLOAT, {-1, 4}, {0, 0}, {0, 2}},
};

START_LOOP_TEST(results_are_tight, G_N_ELEMENTS(TIGHT)) {
    Settings settings = settings_default();
    Operation operation = {TIGHT[_i].op, TIGHT[_i].kind,
                           interval_between(TIGHT[_i].a[0], TIGHT[_i].a[1]),
                           interval_between(TIGHT[_i].b[0], TIGHT[_i].b[1])};
    Interval result = operation_result(&settings, &operation);
    ck_assert_double_eq(result.low, TIGHT[_i].result[0]);
    ck_assert_double_eq(result.high, TIGHT[_i].result[1]);
}
