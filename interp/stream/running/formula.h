// Formulas: the functions of one number of each operand, and their loops over blocks.
#pragma once

#include "interp/stream/running/jitter.h"
#include "semantics/signal/operator.h"

// Builds a function for each of the usual widths of vector unit; the loader picks one.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__) && !defined(ONE_PROCESSOR)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif

// The table of operators as functions: float_ADD, int_ADD, undefined_ADD and so on.
#define DEFINE_MEANINGS(id, name, signature, traits, on_floats, on_ints, hazard, undefined, ...)   \
    static inline double float_##id(double a, double b) {                                          \
        int32_t i = saturate(a), j = saturate(b);                                                  \
        return (void)i, (void)j, (on_floats);                                                      \
    }                                                                                              \
    static inline double int_##id(double a, double b) {                                            \
        int32_t i = (int32_t)a, j = (int32_t)b;                                                    \
        return (void)i, (void)j, (on_ints);                                                        \
    }                                                                                              \
    static inline double undefined_##id(double a, double b) {                                      \
        return (void)a, (void)b, (undefined) ? 1.0 : 0.0;                                          \
    }
NUMERIC_OPERATORS(DEFINE_MEANINGS)
#undef DEFINE_MEANINGS

// float_INT without the trip through an int, which is slow in a vector unit, and which GCC 12 turns
// into a bare trunc under -fno-trapping-math. Adding 0 turns -0 into 0.
static inline double saturated(double a) {
    double clamped = a > INT32_MAX ? INT32_MAX : a < INT32_MIN ? INT32_MIN : a;
    return isnan(a) ? 0 : trunc(clamped) + 0.0;
}

// clang-format off

// The formulas that are cheap enough to have code of their own: X(ID, arity, value), where the
// operands are a to e. Any other operator is a FORMULA_CALL.
#define FORMULAS(X) \
    X(COPY,          1, a) \
    X(ADD,           2, float_ADD(a, b)) \
    X(SUB,           2, float_SUB(a, b)) \
    X(MUL,           2, float_MUL(a, b)) \
    X(DIV,           2, float_DIV(a, b)) \
    X(NEG,           1, float_NEG(a, a)) \
    X(ABS,           1, float_ABS(a, a)) \
    X(MIN,           2, float_MIN(a, b)) \
    X(MAX,           2, float_MAX(a, b)) \
    X(FLOOR,         1, float_FLOOR(a, a)) \
    X(SQRT,          1, float_SQRT(a, a)) \
    X(LT,            2, float_LT(a, b)) \
    X(LE,            2, float_LE(a, b)) \
    X(GT,            2, float_GT(a, b)) \
    X(GE,            2, float_GE(a, b)) \
    X(EQ,            2, float_EQ(a, b)) \
    X(NE,            2, float_NE(a, b)) \
    X(INT,           1, saturated(a)) \
    X(INT_ADD,       2, int_ADD(a, b)) \
    X(INT_SUB,       2, int_SUB(a, b)) \
    X(INT_MUL,       2, int_MUL(a, b)) \
    X(INT_MOD,       2, int_MOD(a, b)) \
    X(AND,           2, int_AND(a, b)) \
    X(OR,            2, int_OR(a, b)) \
    X(SINGLE,        1, round_to(PRECISION_SINGLE, a)) \
    X(SELECT2,       3, chosen(a == 0, b, c)) \
    X(SELECT3,       4, chosen(a == 0, b, chosen(a == 1, c, d))) \
    /* 1 where an operation is undefined. */ \
    X(DIV_FAULT,     2, undefined_DIV(a, b)) \
    X(POW_FAULT,     2, undefined_POW(a, b)) \
    X(INT_FAULT,     1, undefined_INT(a, a)) \
    X(SQRT_FAULT,    1, undefined_SQRT(a, a)) \
    X(INDEX_FAULT,   2, a < 0 || a >= b ? 1.0 : 0.0) \
    X(MERGE,         2, cell_of(taint_merge(bits_of(a), bits_of(b)))) \
    /* Other ways to round: see jitter.h. */ \
    X(CHAIN,          4, joined_chain(a, b, c, d)) \
    X(MOVED_SUM,      5, moved_sum(a + b, c, d, e)) \
    X(MOVED_GAP,      5, moved_sum(a - b, c, d, e)) \
    X(MOVED_PRODUCT,  4, moved_product(a, b, c, d)) \
    X(MOVED_QUOTIENT, 5, moved_quotient(a, b, c, d, e)) \
    X(MOVED_CALL,     5, moved_call(a, b, c, d, e)) \
    X(EDGES,          5, at_the_edges(a, b, c, d, e)) \
    /* Several operations in one pass, each with its own rounding: see fusion.c. */ \
    X(FRACTION,      1, a - floor(a)) \
    X(SUM_FRACTION,  2, (a + b) - floor(a + b)) \
    X(INT_AFFINE,    3, int_ADD(int_MUL(a, b), c)) \
    X(SUM_PLUS,      3, (a + b) + c) \
    X(SUM_TIMES,     3, (a + b) * c) \
    X(GAP_TIMES,     3, (a - b) * c) \
    X(PRODUCT_TIMES, 3, (a * b) * c) \
    X(PRODUCT_PLUS,  3, a * b + c) \
    X(PRODUCT_MINUS, 3, a * b - c) \
    X(MINUS_PRODUCT, 3, c - a * b) \
    X(DOT,           4, a * b + c * d) \
    X(CROSS,         4, a * b - c * d) \
    X(DOT_PLUS,      5, (a * b + c * d) + e) \
    X(MINUS_DOT,     5, e - (a * b + c * d))

// clang-format on

#define FORMULA_ID(id, ...) FORMULA_##id,
typedef enum { FORMULA_CALL, FORMULAS(FORMULA_ID) FORMULA_COUNT } Formula;
#undef FORMULA_ID

enum { MAX_FORMULA_ARITY = 5, LANES = 8 };

typedef double (*Function)(double a, double b);

typedef struct {
    Formula formula;
    Function function; // of a FORMULA_CALL
} Meaning;

// The value of a numeric operator whose first operand has the kind `first`, and whether it is
// undefined.
Meaning meaning_of(Op op, Kind first);
Meaning fault_of(Op op);

// Number i is cells[i & mask]. A mask of 0 repeats one number, which is stored LANES times so that
// the same loop serves both cases.
typedef struct {
    const double *cells;
    size_t mask;
} Row;

// `rows` has MAX_FORMULA_ARITY entries; a call reads the first two.
void formula_run(Meaning meaning, const Row *rows, size_t count, double *out);
// How many of the first `count` cells, at least 1, have the bits of the first.
static inline size_t run_length(const double *cells, size_t count) {
    if (count == 1 || bits_of(cells[1]) != bits_of(cells[0])) {
        return 1;
    }
    if (memcmp(cells, cells + 1, (count - 1) * sizeof *cells) == 0) {
        return count;
    }
    size_t length = 2;
    while (bits_of(cells[length]) == bits_of(cells[0])) {
        length++;
    }
    return length;
}

bool any_bit_set(const double *cells, size_t count);
