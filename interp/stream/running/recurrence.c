#include "interp/stream/running/recurrence.h"

// clang-format off

// X(formula, the lag at which operands a to e read the signal itself or 0, next value), where p is
// the last sample and q the one before.
#define RECURRENCES(X) \
    X(ADD,           "10",    p + b) \
    X(INT_ADD,       "10",    int_ADD(p, b)) \
    X(SUM_FRACTION,  "10",    (p + b) - floor(p + b)) \
    X(INT_AFFINE,    "100",   int_ADD(int_MUL(p, b), c)) \
    X(PRODUCT_PLUS,  "100",   p * b + c) \
    X(MINUS_PRODUCT, "100",   c - p * b) \
    X(DOT_PLUS,      "10200", (p * b + q * d) + e) \
    X(MINUS_DOT,     "10200", e - (p * b + q * d))

// clang-format on

// A step waits for the one before, so up to this many signals take their steps together.
enum { ABREAST = 4 };

typedef struct {
    Row rows[MAX_FORMULA_ARITY];
    double firsts[MAX_FORMULA_ARITY]; // the first number of each row
    double *out;
} Track;

typedef void (*Kernel)(const Track *tracks, size_t count);

// The last operand is the input, and the others are coefficients. If those are all uniform, a
// steady kernel keeps them in registers too.
enum { VARYING, STEADY };

// An operand that the formula lacks, or that is the signal itself, has no row.
#define NUMBER(row, lags, steady)                                                                  \
    ((lags "-----")[row] != '0' ? 0                                                                \
     : (steady) && (row) < sizeof(lags) - 2                                                        \
         ? coefficients[t][row]                                                                    \
         : tracks[t].rows[row].cells[i & tracks[t].rows[row].mask])

#define DEFINE_KERNEL(formula, lags, value, steady, abreast)                                       \
    FOR_EACH_PROCESSOR static void run_##formula##_##steady##_##abreast(                           \
        const Track *restrict tracks, size_t count) {                                              \
        double last[abreast], before[abreast], coefficients[abreast][MAX_FORMULA_ARITY];           \
        _Pragma("GCC unroll 4") for (size_t t = 0; t < (abreast); t++) {                           \
            last[t] = tracks[t].out[-1];                                                           \
            before[t] = sizeof(lags) > MAX_FORMULA_ARITY ? tracks[t].out[-2] : 0;                  \
            memcpy(coefficients[t], tracks[t].firsts, sizeof coefficients[t]);                     \
        }                                                                                          \
        for (size_t i = 0; i < count; i++) {                                                       \
            _Pragma("GCC unroll 4") for (size_t t = 0; t < (abreast); t++) {                       \
                double p = last[t], q = before[t], b = NUMBER(1, lags, steady),                    \
                       c = NUMBER(2, lags, steady), d = NUMBER(3, lags, steady),                   \
                       e = NUMBER(4, lags, steady);                                                \
                before[t] = p;                                                                     \
                tracks[t].out[i] = last[t] = ((void)q, (void)c, (void)d, (void)e, (value));        \
            }                                                                                      \
        }                                                                                          \
    }
#define KERNEL_NAME(formula, lags, value, steady, abreast) run_##formula##_##steady##_##abreast,
#define EACH_ABREAST(X, ...) X(__VA_ARGS__, 1) X(__VA_ARGS__, 2) X(__VA_ARGS__, 3) X(__VA_ARGS__, 4)

#define DEFINE_KERNELS(...)                                                                        \
    EACH_ABREAST(DEFINE_KERNEL, __VA_ARGS__, VARYING)                                              \
    EACH_ABREAST(DEFINE_KERNEL, __VA_ARGS__, STEADY)
RECURRENCES(DEFINE_KERNELS)

#define RECURRENCE_ROW(formula, lags, value)                                                       \
    {FORMULA_##formula,                                                                            \
     lags,                                                                                         \
     {{EACH_ABREAST(KERNEL_NAME, formula, lags, value, VARYING)},                                  \
      {EACH_ABREAST(KERNEL_NAME, formula, lags, value, STEADY)}}},

static const struct {
    Formula formula;
    const char *lags;
    Kernel kernels[STEADY + 1][ABREAST];
} RECURRENCE_TABLE[] = {{FORMULA_CALL, "", {{NULL}}}, RECURRENCES(RECURRENCE_ROW)};

static int64_t own_lag(const Signal *signal, uint32_t operand) {
    return signal->operands[operand].signal == signal ? signal->operands[operand].lag : 0;
}

static void swap_operands(Signal *signal, uint32_t i, uint32_t j) {
    Operand kept = signal->operands[i];
    signal->operands[i] = signal->operands[j];
    signal->operands[j] = kept;
}

// In each formula of the table, a commutes with b. If there is a d, it commutes with c, and so do
// the two products.
static void put_own_samples_first(Signal *signal) {
    bool has_two_products = signal->arity == MAX_FORMULA_ARITY;
    for (uint32_t i = 0; i <= 2 * has_two_products; i += 2) {
        if (own_lag(signal, i + 1)) {
            swap_operands(signal, i, i + 1);
        }
    }
    if (has_two_products && own_lag(signal, 2) == 1) {
        swap_operands(signal, 0, 2);
        swap_operands(signal, 1, 3);
    }
}

static bool has_lags(Signal *signal, const char *lags) {
    put_own_samples_first(signal);
    for (uint32_t i = 0; i < signal->arity; i++) {
        if (own_lag(signal, i) != lags[i] - '0') {
            return false;
        }
    }
    return true;
}

int recurrence_of(Signal *signal) {
    for (int i = 1; signal->width == 1 && i < (int)G_N_ELEMENTS(RECURRENCE_TABLE); i++) {
        if (signal_is_formula(signal, RECURRENCE_TABLE[i].formula) &&
            has_lags(signal, RECURRENCE_TABLE[i].lags)) {
            return i;
        }
    }
    return 0;
}

// Returns whether the coefficients are uniform.
static bool lay_track(Track *track, const Signal *signal, int64_t from) {
    bool is_steady = true;
    *track = (Track){.out = signal_at(signal, from)};
    for (uint32_t i = 0; i < signal->arity; i++) {
        if (!own_lag(signal, i)) {
            track->rows[i] = operand_row(signal->operands[i], from);
            track->firsts[i] = *track->rows[i].cells;
            is_steady &= !track->rows[i].mask || i == signal->arity - 1;
        }
    }
    return is_steady;
}

void recurrences_run(int recurrence, Signal *const *signals, size_t count, int64_t from,
                     int64_t to) {
    for (size_t done = 0; done < count; done += ABREAST) {
        Track tracks[ABREAST];
        size_t abreast = MIN(ABREAST, count - done);
        bool is_steady = true;
        for (size_t t = 0; t < abreast; t++) {
            is_steady &= lay_track(&tracks[t], signals[done + t], from);
        }
        RECURRENCE_TABLE[recurrence].kernels[is_steady][abreast - 1](tracks, to - from);
    }
}
