#include "interp/stream/running/formula.h"

#define FUNCTIONS_ROW(id, ...) {float_##id, int_##id, undefined_##id},
static const struct {
    Function on_floats, on_ints, fault;
} FUNCTIONS[] = {NUMERIC_OPERATORS(FUNCTIONS_ROW)};

// Ints are exact as doubles, so they are ordered by the same formulas as floats.
static const struct {
    Formula on_floats, on_ints, fault;
} FORMULAS_OF[OP_COUNT] = {
    [OP_ADD] = {FORMULA_ADD, FORMULA_INT_ADD, FORMULA_CALL},
    [OP_SUB] = {FORMULA_SUB, FORMULA_INT_SUB, FORMULA_CALL},
    [OP_MUL] = {FORMULA_MUL, FORMULA_INT_MUL, FORMULA_CALL},
    [OP_DIV] = {.on_floats = FORMULA_DIV, .fault = FORMULA_DIV_FAULT},
    [OP_MOD] = {.on_ints = FORMULA_INT_MOD, .fault = FORMULA_DIV_FAULT},
    [OP_FMOD] = {.fault = FORMULA_DIV_FAULT},
    [OP_POW] = {.fault = FORMULA_POW_FAULT},
    [OP_NEG] = {.on_floats = FORMULA_NEG},
    [OP_AND] = {.on_ints = FORMULA_AND},
    [OP_OR] = {.on_ints = FORMULA_OR},
    [OP_LT] = {.on_floats = FORMULA_LT, .on_ints = FORMULA_LT},
    [OP_LE] = {.on_floats = FORMULA_LE, .on_ints = FORMULA_LE},
    [OP_GT] = {.on_floats = FORMULA_GT, .on_ints = FORMULA_GT},
    [OP_GE] = {.on_floats = FORMULA_GE, .on_ints = FORMULA_GE},
    [OP_EQ] = {.on_floats = FORMULA_EQ, .on_ints = FORMULA_EQ},
    [OP_NE] = {.on_floats = FORMULA_NE, .on_ints = FORMULA_NE},
    [OP_INT] = {FORMULA_INT, FORMULA_COPY, FORMULA_INT_FAULT},
    [OP_FLOAT] = {.on_floats = FORMULA_COPY},
    [OP_ABS] = {.on_floats = FORMULA_ABS},
    [OP_MIN] = {.on_floats = FORMULA_MIN, .on_ints = FORMULA_MIN},
    [OP_MAX] = {.on_floats = FORMULA_MAX, .on_ints = FORMULA_MAX},
    [OP_FLOOR] = {.on_floats = FORMULA_FLOOR},
    [OP_SQRT] = {.on_floats = FORMULA_SQRT, .fault = FORMULA_SQRT_FAULT},
};

Meaning meaning_of(Op op, Kind first) {
    return first == KIND_INT && result_letter(op) != 'f'
               ? (Meaning){FORMULAS_OF[op].on_ints, FUNCTIONS[op].on_ints}
               : (Meaning){FORMULAS_OF[op].on_floats, FUNCTIONS[op].on_floats};
}

Meaning fault_of(Op op) {
    return (Meaning){FORMULAS_OF[op].fault, FUNCTIONS[op].fault};
}

// Sets out[i + lane]. The compiler drops the operands that `value` does not name.
#define COMPUTE_LANE(arity, value)                                                                 \
    double a = NUMBER(0, arity), b = NUMBER(1, arity), c = NUMBER(2, arity), d = NUMBER(3, arity), \
           e = NUMBER(4, arity);                                                                   \
    out[i + lane] = ((void)b, (void)c, (void)d, (void)e, (value))
#define NUMBER(row, arity) ((row) < (arity) ? (rows[row].cells + (i & rows[row].mask))[lane] : 0)

#define DEFINE_KERNEL(id, arity, value)                                                            \
    FOR_EACH_PROCESSOR static void run_##id(const Row *restrict rows, size_t count,                \
                                            double *restrict out) {                                \
        size_t i = 0;                                                                              \
        for (; i + LANES <= count; i += LANES) {                                                   \
            _Pragma("omp simd") for (size_t lane = 0; lane < LANES; lane++) {                      \
                COMPUTE_LANE(arity, value);                                                        \
            }                                                                                      \
        }                                                                                          \
        for (const size_t lane = 0; i < count; i++) {                                              \
            COMPUTE_LANE(arity, value);                                                            \
        }                                                                                          \
    }
FORMULAS(DEFINE_KERNEL)

// The functions are pure and most are slow, while their arguments often stand still: a smoothed
// control settles, a held signal repeats. So each is called only when an argument changes.
static void run_call(Function function, const Row *rows, size_t count, double *out) {
    size_t a_end = rows[0].mask ? 0 : count;
    size_t b_end = rows[1].mask ? 0 : count;
    for (size_t i = 0; i < count;) {
        const double *a = rows[0].cells + (i & rows[0].mask);
        const double *b = rows[1].cells + (i & rows[1].mask);
        a_end = i < a_end ? a_end : i + run_length(a, count - i);
        b_end = i < b_end ? b_end : i + run_length(b, count - i);
        double result = function(*a, *b);
        for (size_t end = a_end < b_end ? a_end : b_end; i < end; i++) {
            out[i] = result;
        }
    }
}

#define KERNEL_ROW(id, ...) [FORMULA_##id] = run_##id,

void formula_run(Meaning meaning, const Row *rows, size_t count, double *out) {
    static void (*const KERNELS[])(const Row *, size_t, double *) = {FORMULAS(KERNEL_ROW)};
    if (meaning.formula == FORMULA_CALL) {
        run_call(meaning.function, rows, count, out);
    } else {
        KERNELS[meaning.formula](rows, count, out);
    }
}

FOR_EACH_PROCESSOR static uint64_t union_of_bits(const double *cells, size_t count) {
    uint64_t bits = 0;
#pragma omp simd reduction(| : bits)
    for (size_t i = 0; i < count; i++) {
        bits |= bits_of(cells[i]);
    }
    return bits;
}

bool any_bit_set(const double *cells, size_t count) {
    return union_of_bits(cells, count) != 0;
}
