// The one table of operators. Each user defines X and expands the part that it needs.
// The order of the rows means nothing: what operators have in common is a trait (operator.h).
//
// A signature has a letter for each operand, a colon, and one for the result:
//   i int (a float is cut)   f float (an int is converted)   a anything, left as it is
//   n the join: int when all the n operands are, else float
#pragma once

// clang-format off

// Functions of the current sample alone.
//   X(ID, name, signature, traits, on floats, on ints, hazard, undefined when, in MPFR)
// The operands are a and b as doubles, i and j as int32_t, and x and y in MPFR, where the result
// is r and the rounding m. "On ints" applies when the first operand and the result are ints.
#define NUMERIC_OPERATORS(X) \
    X(ADD,       "+",         "nn:n", IS_ARITHMETIC,        a + b,            wrap_add(i, j),      NONE,     false,                   mpfr_add(r, x, y, m)) \
    X(SUB,       "-",         "nn:n", IS_ARITHMETIC,        a - b,            wrap_sub(i, j),      NONE,     false,                   mpfr_sub(r, x, y, m)) \
    X(MUL,       "*",         "nn:n", IS_ARITHMETIC,        a * b,            wrap_mul(i, j),      NONE,     false,                   mpfr_mul(r, x, y, m)) \
    X(DIV,       "/",         "ff:f", IS_ARITHMETIC,        a / b,            0,                   DIVISION, b == 0,                  mpfr_div(r, x, y, m)) \
    X(MOD,       "%",         "nn:n", 0,                    fmod(a, b),       int_modulo(i, j),    DIVISION, b == 0,                  mpfr_fmod(r, x, y, m)) \
    X(POW,       "^",         "ff:f", 0,                    pow(a, b),        0,                   DOMAIN,   power_undefined(a, b),   mpfr_pow(r, x, y, m)) \
    X(INT_POW,   "^",         "ii:i", HOMONYM,              0,                wrap_power(i, j),    NONE,     false,                   0) \
    X(NEG,       "-",         "n:n",  HOMONYM,              0 - a,            wrap_sub(0, i),      NONE,     false,                   mpfr_d_sub(r, 0, x, m)) \
    X(AND,       "&",         "ii:i", 0,                    0,                i & j,               NONE,     false,                   0) \
    X(OR,        "|",         "ii:i", 0,                    0,                i | j,               NONE,     false,                   0) \
    X(XOR,       "xor",       "ii:i", 0,                    0,                i ^ j,               NONE,     false,                   0) \
    X(SHL,       "<<",        "ii:i", 0,                    0,                shift_left(i, j),    SHIFT,    b < 0 || b > 31,         0) \
    X(SHR,       ">>",        "ii:i", 0,                    0,                i >> (j & 31),       SHIFT,    b < 0 || b > 31,         0) \
    X(LT,        "<",         "nn:i", IS_COMPARISON,        a < b,            i < j,               NONE,     false,                   mpfr_set_si(r, mpfr_less_p(x, y), m)) \
    X(LE,        "<=",        "nn:i", IS_COMPARISON,        a <= b,           i <= j,              NONE,     false,                   mpfr_set_si(r, mpfr_lessequal_p(x, y), m)) \
    X(GT,        ">",         "nn:i", IS_COMPARISON,        a > b,            i > j,               NONE,     false,                   mpfr_set_si(r, mpfr_greater_p(x, y), m)) \
    X(GE,        ">=",        "nn:i", IS_COMPARISON,        a >= b,           i >= j,              NONE,     false,                   mpfr_set_si(r, mpfr_greaterequal_p(x, y), m)) \
    X(EQ,        "==",        "nn:i", IS_COMPARISON,        a == b,           i == j,              NONE,     false,                   mpfr_set_si(r, mpfr_equal_p(x, y), m)) \
    X(NE,        "!=",        "nn:i", IS_COMPARISON,        a != b,           i != j,              NONE,     false,                   mpfr_set_si(r, !mpfr_equal_p(x, y), m)) \
    X(INT,       "int",       "a:i",  0,                    saturate(a),      i,                   CAST,     !fits_int(a),            mpfr_trunc(r, x)) \
    X(FLOAT,     "float",     "a:f",  0,                    a,                0,                   NONE,     false,                   mpfr_set(r, x, m)) \
    X(ABS,       "abs",       "n:n",  0,                    fabs(a),          wrap_abs(i),         NONE,     false,                   mpfr_abs(r, x, m)) \
    X(MIN,       "min",       "nn:n", 0,                    least(a, b),      j < i ? j : i,       NONE,     false,                   mpfr_set(r, mpfr_less_p(y, x) || mpfr_nan_p(x) ? y : x, m)) \
    X(MAX,       "max",       "nn:n", 0,                    greatest(a, b),   j > i ? j : i,       NONE,     false,                   mpfr_set(r, mpfr_greater_p(y, x) || mpfr_nan_p(x) ? y : x, m)) \
    X(FLOOR,     "floor",     "f:f",  MATH_H | TO_WHOLE,    floor(a),         0,                   NONE,     false,                   mpfr_rint_floor(r, x, m)) \
    X(CEIL,      "ceil",      "f:f",  MATH_H | TO_WHOLE,    ceil(a),          0,                   NONE,     false,                   mpfr_rint_ceil(r, x, m)) \
    X(RINT,      "rint",      "f:f",  MATH_H | TO_WHOLE,    rint(a),          0,                   NONE,     false,                   mpfr_rint_roundeven(r, x, m)) \
    X(ROUND,     "round",     "f:f",  MATH_H | TO_WHOLE,    round(a),         0,                   NONE,     false,                   mpfr_rint_round(r, x, m)) \
    X(FMOD,      "fmod",      "ff:f", MATH_H,               fmod(a, b),       0,                   DIVISION, b == 0,                  mpfr_fmod(r, x, y, m)) \
    X(REMAINDER, "remainder", "ff:f", MATH_H,               remainder(a, b),  0,                   DIVISION, b == 0,                  mpfr_remainder(r, x, y, m)) \
    X(SQRT,      "sqrt",      "f:f",  MATH_H,               sqrt(a),          0,                   DOMAIN,   a < 0,                   mpfr_sqrt(r, x, m)) \
    X(EXP,       "exp",       "f:f",  MATH_H,               exp(a),           0,                   NONE,     false,                   mpfr_exp(r, x, m)) \
    X(LOG,       "log",       "f:f",  MATH_H,               log(a),           0,                   DOMAIN,   a <= 0,                  mpfr_log(r, x, m)) \
    X(LOG10,     "log10",     "f:f",  MATH_H,               log10(a),         0,                   DOMAIN,   a <= 0,                  mpfr_log10(r, x, m)) \
    X(SIN,       "sin",       "f:f",  MATH_H,               sin(a),           0,                   NONE,     false,                   mpfr_sin(r, x, m)) \
    X(COS,       "cos",       "f:f",  MATH_H,               cos(a),           0,                   NONE,     false,                   mpfr_cos(r, x, m)) \
    X(TAN,       "tan",       "f:f",  MATH_H,               tan(a),           0,                   NONE,     false,                   mpfr_tan(r, x, m)) \
    X(ASIN,      "asin",      "f:f",  MATH_H,               asin(a),          0,                   DOMAIN,   fabs(a) > 1,             mpfr_asin(r, x, m)) \
    X(ACOS,      "acos",      "f:f",  MATH_H,               acos(a),          0,                   DOMAIN,   fabs(a) > 1,             mpfr_acos(r, x, m)) \
    X(ATAN,      "atan",      "f:f",  MATH_H,               atan(a),          0,                   NONE,     false,                   mpfr_atan(r, x, m)) \
    X(ATAN2,     "atan2",     "ff:f", MATH_H,               atan2(a, b),      0,                   NONE,     false,                   mpfr_atan2(r, x, y, m)) \
    X(SINH,      "sinh",      "f:f",  FFUNCTION,            sinh(a),          0,                   NONE,     false,                   mpfr_sinh(r, x, m)) \
    X(COSH,      "cosh",      "f:f",  FFUNCTION,            cosh(a),          0,                   NONE,     false,                   mpfr_cosh(r, x, m)) \
    X(TANH,      "tanh",      "f:f",  FFUNCTION,            tanh(a),          0,                   NONE,     false,                   mpfr_tanh(r, x, m)) \
    X(ASINH,     "asinh",     "f:f",  FFUNCTION,            asinh(a),         0,                   NONE,     false,                   mpfr_asinh(r, x, m)) \
    X(ACOSH,     "acosh",     "f:f",  FFUNCTION,            acosh(a),         0,                   DOMAIN,   a < 1,                   mpfr_acosh(r, x, m)) \
    X(ATANH,     "atanh",     "f:f",  FFUNCTION,            atanh(a),         0,                   DOMAIN,   fabs(a) >= 1,            mpfr_atanh(r, x, m)) \
    X(CBRT,      "cbrt",      "f:f",  FFUNCTION,            cbrt(a),          0,                   NONE,     false,                   mpfr_cbrt(r, x, m)) \
    X(EXP2,      "exp2",      "f:f",  FFUNCTION,            exp2(a),          0,                   NONE,     false,                   mpfr_exp2(r, x, m)) \
    X(EXP10,     "exp10",     "f:f",  FFUNCTION,            exp10(a),         0,                   NONE,     false,                   mpfr_exp10(r, x, m)) \
    X(EXPM1,     "expm1",     "f:f",  FFUNCTION,            expm1(a),         0,                   NONE,     false,                   mpfr_expm1(r, x, m)) \
    X(LOG2,      "log2",      "f:f",  FFUNCTION,            log2(a),          0,                   DOMAIN,   a <= 0,                  mpfr_log2(r, x, m)) \
    X(LOG1P,     "log1p",     "f:f",  FFUNCTION,            log1p(a),         0,                   DOMAIN,   a <= -1,                 mpfr_log1p(r, x, m)) \
    X(LOGB,      "logb",      "f:f",  FFUNCTION,            logb(a),          0,                   DOMAIN,   a == 0,                  mpfr_set_d(r, logb(a), m)) \
    X(ILOGB,     "ilogb",     "f:i",  FFUNCTION,            ilogb(a),         0,                   DOMAIN,   a == 0 || !isfinite(a),  mpfr_set_si(r, ilogb(a), m)) \
    X(LDEXP,     "ldexp",     "fi:f", FFUNCTION,            ldexp(a, j),      0,                   NONE,     false,                   mpfr_mul_2si(r, x, j, m)) \
    X(TRUNC,     "trunc",     "f:f",  FFUNCTION | TO_WHOLE, trunc(a),         0,                   NONE,     false,                   mpfr_rint_trunc(r, x, m)) \
    X(HYPOT,     "hypot",     "ff:f", FFUNCTION,            hypot(a, b),      0,                   NONE,     false,                   mpfr_hypot(r, x, y, m)) \
    X(FDIM,      "fdim",      "ff:f", FFUNCTION,            fdim(a, b),       0,                   NONE,     false,                   mpfr_dim(r, x, y, m)) \
    X(COPYSIGN,  "copysign",  "ff:f", FFUNCTION,            with_sign(a, b),  0,                   NONE,     false,                   mpfr_setsign(r, x, !mpfr_nan_p(y) && mpfr_signbit(y), m)) \
    X(NEXTAFTER, "nextafter", "ff:f", FFUNCTION,            nextafter(a, b),  0,                   NONE,     false,                   mpfr_set_d(r, nextafter(a, b), m)) \
    X(ISNAN,     "isnan",     "f:i",  FFUNCTION,            isnan(a) != 0,    0,                   NONE,     false,                   mpfr_set_si(r, mpfr_nan_p(x) != 0, m)) \
    X(ISINF,     "isinf",     "f:i",  FFUNCTION,            isinf(a) != 0,    0,                   NONE,     false,                   mpfr_set_si(r, mpfr_inf_p(x) != 0, m)) \
    X(ERF,       "erf",       "f:f",  FFUNCTION,            erf(a),           0,                   NONE,     false,                   mpfr_erf(r, x, m)) \
    X(ERFC,      "erfc",      "f:f",  FFUNCTION,            erfc(a),          0,                   NONE,     false,                   mpfr_erfc(r, x, m)) \
    X(TGAMMA,    "tgamma",    "f:f",  FFUNCTION,            tgamma(a),        0,                   DOMAIN,   a <= 0 && a == floor(a), mpfr_gamma(r, x, m)) \
    X(LGAMMA,    "lgamma",    "f:f",  FFUNCTION,            log_gamma(a),     0,                   DOMAIN,   a <= 0 && a == floor(a), mpfr_lgamma(r, &(int){0}, x, m)) \
    X(J0,        "j0",        "f:f",  FFUNCTION,            j0(a),            0,                   NONE,     false,                   mpfr_j0(r, x, m)) \
    X(J1,        "j1",        "f:f",  FFUNCTION,            j1(a),            0,                   NONE,     false,                   mpfr_j1(r, x, m)) \
    X(JN,        "jn",        "if:f", FFUNCTION,            jn(i, b),         0,                   NONE,     false,                   mpfr_jn(r, i, y, m)) \
    X(Y0,        "y0",        "f:f",  FFUNCTION,            y0(a),            0,                   DOMAIN,   a <= 0,                  mpfr_y0(r, x, m)) \
    X(Y1,        "y1",        "f:f",  FFUNCTION,            y1(a),            0,                   DOMAIN,   a <= 0,                  mpfr_y1(r, x, m)) \
    X(YN,        "yn",        "if:f", FFUNCTION,            yn(i, b),         0,                   DOMAIN,   b <= 0,                  mpfr_yn(r, i, y, m))

// Operators that move samples about. Their equations are in interp/direct/equations.c.
//   X(ID, name, signature, traits, meaning at tick k; n is the node's `size`)
#define STRUCTURAL_OPERATORS(X) \
    X(LITERAL,     "literal",     ":a",      0,                        "the node's value") \
    X(SAMPLE_RATE, "samplerate",  ":i",      0,                        "the sample rate setting") \
    X(BLOCK_SIZE,  "blocksize",   ":i",      0,                        "the block size setting") \
    X(CONTROL,     "control",     ":f",      0,                        "the value of control n") \
    X(INPUT,       "input",       ":a",      TIMED,                    "sample k of input n") \
    X(WAVEFORM,    "waveform",    ":a",      TIMED,                    "data[k mod n]") \
    X(ALIAS,       "alias",       "n:n",     0,                        "x: a forward reference, gone after elaboration") \
    X(LOWEST,      "lowest",      "a:f",     0,                        "x's lower bound: a literal after elaboration") \
    X(HIGHEST,     "highest",     "a:f",     0,                        "x's upper bound: a literal after elaboration") \
    X(SELECT2,     "select2",     "inn:n",   0,                        "s = 0 ? x : y") \
    X(SELECT3,     "select3",     "annn:n",  0,                        "s = 0 ? x : s = 1 ? y : z") \
    X(ATTACH,      "attach",      "na:n",    0,                        "x, while y is computed too") \
    X(VECTOR,      "vector",      "n:n",     VARIADIC,                 "[x0 x1 ...]") \
    X(CONCAT,      "#",           "nn:n",    0,                        "v's elements, then w's") \
    X(INDEX,       "[]",          "ni:n",    0,                        "v[i], i clamped") \
    X(MEM,         "mem",         "n:n",     TIMED,                    "x(k - 1)") \
    X(DELAY,       "@",           "ni:n",    TIMED,                    "x(k - max(0, d(k)))") \
    X(PREFIX,      "prefix",      "nn:n",    TIMED,                    "k = 0 ? x(0) : y(k - 1)") \
    X(RDTABLE,     "rdtable",     "ni:n",    SIZED,                    "g(i), i clamped to [0, n)") \
    X(RWTABLE,     "rwtable",     "nini:n",  SIZED | TIMED,            "T starts as g(0..n-1); T[w] := x, then T[r]") \
    X(UP,          "up",          "n:n",     SIZED | TIMED | OF_RATES, "x(floor(k / n))") \
    X(DOWN,        "down",        "n:n",     SIZED | TIMED | OF_RATES, "x(k n)") \
    X(VECTORIZE,   "vectorize",   "n:n",     SIZED | TIMED | OF_RATES, "[x(k n - n + 1) ... x(k n)]") \
    X(SERIALIZE,   "serialize",   "n:n",     TIMED | OF_RATES,         "v(floor(k / |v|))[k mod |v|]") \
    X(SAMPLE,      "sample",      "ni:n",    TIMED | OF_CLOCKS,        "x(h*(k)): clock h runs max(0, h) times a tick") \
    X(STUFF,       "stuff",       "ni:n",    TIMED | OF_CLOCKS,        "as sample, but 0 unless run k is its tick's last") \
    X(HOLD,        "hold",        "ni:n",    TIMED | OF_CLOCKS,        "y(h+(k) - 1)") \
    X(EVERY,       "every",       "i:i",     TIMED | OF_CLOCKS,        "1 if h(k) is not 0 and divides k, else 0") \
    X(PIN,         "pin",         "n:n",     TIMED,                    "x, as a signal with one rate and one clock") \
    X(FOREIGN,     "foreign code", "a:a",    TIMED | VARIADIC,         "the C function n of its operands")

// clang-format on
